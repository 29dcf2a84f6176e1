"""``survsig private``: one command for each party of a private evaluation."""

import argparse
import sys
from typing import Any

from survsig.cli.options import Commands
from survsig.errors import listing
from survsig.private.archive import MESSAGE, opened, require_room
from survsig.private.protocol import private_contribute, private_finish, private_start, request_text
from survsig.signature.survival import SurvivalSignature
from survsig.study.csv_tables import frame_csv
from survsig.study.models import read_models
from survsig.study.schema import Sources, versioned_toml
from survsig.util.files import naming_the_file, read_text, require_writable, write_whole


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("private", help="evaluate a curve among parties who keep their knowledge secret")
    steps = parser.add_subparsers(required=True, metavar="STEP")

    start = steps.add_parser("start", help="the designer encrypts the signature")
    start.set_defaults(command=_start)
    start.add_argument("signature", metavar="SIGNATURE.json", help="from survsig signature -o")
    start.add_argument("--times", nargs="+", type=float, required=True, metavar="TIME")
    start.add_argument("--key", required=True, metavar="KEY", help="a new file for the secret key: keep it")
    start.add_argument("-o", "--output", required=True, metavar="OUT", help="the file for the first manufacturer")

    times = steps.add_parser("times", help="a manufacturer sees the times that are asked for")
    times.set_defaults(command=lambda options: print(request_text(options.message)))
    times.add_argument("message", metavar="FILE", help="from the designer or the previous manufacturer")

    contribute = steps.add_parser("contribute", help="a manufacturer adds what it knows of its types")
    contribute.set_defaults(command=_contribute)
    contribute.add_argument("message", metavar="FILE", help="from the designer or the previous manufacturer")
    contribute.add_argument("models", metavar="MODELS.toml", help="a version and a [models] table, as in a study")
    contribute.add_argument("-o", "--output", required=True, metavar="OUT", help="the file to pass on")

    finish = steps.add_parser("finish", help="the designer decrypts the curve, as CSV")
    finish.set_defaults(command=_finish)
    finish.add_argument("message", metavar="FILE", help="from the last manufacturer")
    finish.add_argument("--key", required=True, metavar="KEY")
    finish.add_argument("-o", "--output", metavar="OUT")


def _start(options: argparse.Namespace) -> None:
    require_writable(options.output, keep=[options.signature])
    private_start(SurvivalSignature.load(options.signature), options.times, key=options.key, output=options.output)
    print(f"Keep {options.key} secret. Pass {options.output} to a manufacturer.")


def _contribute(options: argparse.Namespace) -> None:
    with opened(options.message, MESSAGE):  # first, so that swapped arguments get the error that explains them
        sources = Sources(options.models)
        models = _read_models(options.models, sources)
    require_writable(options.output, keep=sources.paths)
    if waiting := private_contribute(options.message, models, output=options.output):
        print(f"Pass {options.output} to a manufacturer of {listing(waiting)}. The designer must not see it.")
    else:
        print(f"Pass {options.output} to the designer.")


def _finish(options: argparse.Namespace) -> None:
    if options.output is not None:
        require_room(options.output, 0, [options.message, options.key])
    text = frame_csv(private_finish(options.message, key=options.key).to_frame())
    if options.output is None:
        sys.stdout.write(text)
    else:
        write_whole(options.output, text)


def _read_models(path: str, sources: Sources) -> dict[str, Any]:
    text = read_text(path)
    with naming_the_file(path):
        document = versioned_toml(text)
        document.allow("version", "models")
        return {name: own.model for name, own in read_models(document, sources).items()}
