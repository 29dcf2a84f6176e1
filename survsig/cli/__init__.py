"""The command line."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from survsig.cli import private, signature, study
from survsig.errors import InputError, SurvsigError, SurvsigWarning
from survsig.version import __version__

_BAD_INPUT = 2
_INTERRUPTED = 130
_READER_LEFT = 141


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
            status: int | None = options.command(options)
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
    return status or 0


def _tell(kind: str, message: object) -> None:
    print(f"survsig: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="survsig", description="System reliability by the survival signature.")
    parser.add_argument("--version", action="version", version=f"survsig {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (signature, study, private):
        module.add_commands(commands)
    return parser
