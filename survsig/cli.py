"""The command line."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from survsig.errors import InputError, SurvsigError, SurvsigWarning
from survsig.examples import example_names, write_example
from survsig.files import require_writable, write_whole
from survsig.io.study import read_study
from survsig.io.systems import FORMATS, read_system
from survsig.report.csv_tables import signature_csv
from survsig.report.study_results import run_study
from survsig.signature.compute import METHODS, survival_signature
from survsig.structure.networks import FAILING
from survsig.version import __version__

_BAD_INPUT, _INTERRUPTED, _READER_LEFT = 2, 130, 141
_READER_OPTIONS = ("directed", "ends", "header", "simplify", "node_names", "format", "encoding")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would become ambiguous when a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # as in the files that -o writes, whatever the locale
    with warnings.catch_warnings():
        warnings.simplefilter("always", SurvsigWarning)
        warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
        try:
            options = _parser().parse_args(arguments)
            options.command(options)
            sys.stdout.flush()
        except SurvsigError as error:
            _tell("error", error)
            return _BAD_INPUT
        except KeyboardInterrupt:
            _tell("error", "interrupted")
            return _INTERRUPTED
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes again at exit
            return _READER_LEFT
    return 0


def _tell(kind: str, message: object) -> None:
    print(f"survsig: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def _signature(options: argparse.Namespace) -> None:
    types = options.types
    if types is not None and (os.path.isfile(types) or types.lower().endswith((".csv", ".tsv", ".txt"))):
        types = Path(types)
    if options.output is not None:
        require_writable(options.output, keep=[options.file, *([types] if isinstance(types, Path) else [])])
    reader_options = {name: getattr(options, name) for name in _READER_OPTIONS}
    terminals = "all" if options.all_terminals else options.terminals
    system = read_system(options.file, terminals, options.failing, types, **reader_options)
    signature = survival_signature(system, options.method, memory=options.memory, progress=options.progress)
    if options.output is None:
        sys.stdout.write(signature_csv(signature, options.fractions, options.failure))
    elif options.output.lower().endswith(".json"):
        signature.save(options.output)
    else:
        write_whole(options.output, signature_csv(signature, options.fractions, options.failure))


def _run(options: argparse.Namespace) -> None:
    study = read_study(options.study)
    folder = options.output or study.sources[0].with_name(f"{study.sources[0].stem}-results")
    print(run_study(study, folder, options.memory, options.progress))


def _example(options: argparse.Namespace) -> None:
    path = write_example(options.name, options.output or ".")
    print(f"Wrote {path}. Run it with: survsig run {path}")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="survsig", description="System reliability by the survival signature.")
    parser.add_argument("--version", action="version", version=f"survsig {__version__}")
    commands = parser.add_subparsers(required=True, metavar="{signature,run,example}")

    signature = commands.add_parser("signature", help="print the survival signature of a network as CSV")
    signature.set_defaults(command=_signature)
    _add_signature_options(signature)

    run = commands.add_parser("run", help="run a study, and write its signature, curve and plot")
    run.set_defaults(command=_run)
    run.add_argument("study", metavar="STUDY.toml")
    run.add_argument("-o", "--output", metavar="DIR", help="default: STUDY-results, beside the study")

    for command in (signature, run):
        command.add_argument("--memory", metavar="SIZE", help="such as 4GB (default: half of the free memory)")
        command.add_argument("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal")

    example = commands.add_parser("example", help="write out a shipped study, ready to edit and run")
    example.set_defaults(command=_example)
    example.add_argument("name", metavar="NAME", help=", ".join(example_names()))
    example.add_argument("-o", "--output", metavar="DIR", help="default: the current folder")
    return parser


def _add_signature_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a formula, a CSV list of links, GraphML or GML")
    terminals = parser.add_mutually_exclusive_group()
    terminals.add_argument("--terminals", nargs="+", metavar="NODE", default=("s", "t"), help="default: s t")
    terminals.add_argument("--all-terminals", action="store_true", help="every node is a terminal")
    parser.add_argument("--failing", choices=FAILING, default="nodes", help="default: nodes")
    parser.add_argument("--types", metavar="COLUMN|FILE", help="an attribute, or a table of component and type")
    parser.add_argument("--method", choices=METHODS, default="exact")
    parser.add_argument("--fractions", action="store_true", help="write exact fractions")
    parser.add_argument("--failure", action="store_true", help="add the failure probabilities, to full precision")
    parser.add_argument("-o", "--output", metavar="OUT", help="a CSV file, or a .json file to load again")

    reading = parser.add_argument_group("where the file does not say")
    either_way = argparse.BooleanOptionalAction
    reading.add_argument("--directed", action=either_way, help="links lead one way")
    reading.add_argument("--header", action=either_way, help="a list of links starts with a header")
    reading.add_argument("--ends", nargs=2, metavar="COLUMN", help="the columns that hold a link's nodes")
    reading.add_argument("--simplify", action=either_way, help="a link that a formula repeats is one link")
    reading.add_argument("--node-names", metavar="ATTRIBUTE", help="what names the nodes of GraphML or GML")
    reading.add_argument("--format", choices=FORMATS)
    reading.add_argument("--encoding", metavar="NAME")
