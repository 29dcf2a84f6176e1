"""Follow the advice of a question to the letter: in Python, in a study and on the command line."""

import ast
import contextlib
import io
import json
import math
import re
import shlex
import warnings

import pandas as pd

import survsig as ss
from survsig.cli import main
from survsig.study.read import read_study

RING, CHAIN, BRIDGE, ONE_WAY_RING = 0.9477, 0.729, 0.97848, 0.6561


def works(system):
    return round(float(ss.reliability(system, 0.9).sf[0]), 9)


def question(make):
    """The text of the error, or of the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            make()
        except ss.InputError as error:
            return str(error)
    assert caught, "it asked nothing"
    return " ".join(str(own.message) for own in caught)


def advised(message, start):
    """The keyword and the flags of the first option in the message that begins so."""
    found = re.search(rf"(?={re.escape(start)})(\w+)=(.+?) \((--[^()]*)\)", message)
    assert found, message
    return {found[1]: ast.literal_eval(found[2])}, shlex.split(found[3])


def followed(path, start, terminals="all"):
    """The reliability, which must be the same by all three routes and raise no further question."""
    options, flags = advised(question(lambda: ss.read_system(path, terminals, "links")), start)
    in_python = works(ss.read_system(path, terminals, "links", **options))
    assert works(_in_a_study(path, {"terminals": terminals, **options})) == in_python
    ends = ["--all-terminals"] if terminals == "all" else ["--terminals", *map(str, terminals)]
    assert round(_on_the_command_line([str(path), "--failing", "links", *ends, *flags]), 9) == in_python
    return in_python


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(own)}" for key, own in value.items()) + "}"
    return json.dumps(value)


def _in_a_study(path, options):
    keys = "".join(f"{key} = {_toml(value)}\n" for key, value in options.items())
    study = path.with_name("study.toml")
    study.write_text(
        f'version = 1\n[system]\nfile = "{path.name}"\nfailing = "links"\n{keys}'
        "[models]\ncomponent = { probability = 0.9 }\n[requirement]\ntime = 1\nprobability = 0.99\n"
    )
    return read_study(study).system


def _on_the_command_line(arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()) as errors:
        assert main(["signature", *arguments]) == 0
    assert errors.getvalue() == ""
    values = pd.read_csv(io.StringIO(output.getvalue()))["Probability"]
    size = len(values) - 1
    return sum(value * math.comb(size, up) * 0.9**up * 0.1 ** (size - up) for up, value in enumerate(values))
