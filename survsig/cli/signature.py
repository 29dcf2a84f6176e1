"""``survsig signature``."""

import argparse
import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from survsig.cli.options import Commands, add_job_options
from survsig.errors import InputError
from survsig.io.networks.formats import FORMATS
from survsig.io.systems import read_system
from survsig.signature.compute import METHODS, survival_signature
from survsig.signature.sampling.signature import SampledSignature
from survsig.structure.graphs.graph_options import BOTH_ENDS
from survsig.structure.networks import FAILING
from survsig.study.csv_tables import signature_csv
from survsig.util.files import require_writable, write_whole

_READER_OPTIONS = (
    "directed",
    "ends",
    "header",
    "simplify",
    "node_names",
    "top",
    "format",
    "encoding",
    "efficiency",
    "lengths",
    "sheet",
    "types_sheet",
    "both_ends",
    "ignore",
)
_METHOD_OPTIONS = ("samples", "tolerance", "seconds", "width", "checkpoint", "memory", "progress")
_SECONDS_TO_CONNECT = 10


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("signature", help="print the survival signature of a system as CSV")
    parser.set_defaults(command=_signature)
    _add_signature_options(parser)
    _add_method_options(parser)
    add_job_options(parser)


def _signature(options: argparse.Namespace) -> None:
    types = options.types
    if types is not None and (os.path.isfile(types) or types.lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))):
        types = Path(types)
    if options.output is not None:
        require_writable(options.output, keep=[options.file, *([types] if isinstance(types, Path) else [])])
    reader_options = {name: getattr(options, name) for name in _READER_OPTIONS}
    reader_options["out_of_service"] = _by_column(options.out_of_service)
    terminals = "all" if options.all_terminals else options.terminals
    system = read_system(options.file, terminals, options.failing, types, **reader_options)
    if options.fractions and options.method == "sample":
        raise InputError("a sampled signature has no exact fractions: leave out --fractions")
    settings = {name: getattr(options, name) for name in _METHOD_OPTIONS}
    if options.scheduler is not None and options.method != "sample":
        raise InputError("--scheduler is for --method sample: choose that, or leave it out")
    with _cluster(options.scheduler) as client:
        signature = survival_signature(system, options.method, rng=options.seed, executor=client, **settings)
    if options.method != "exact":
        seed = f" with seed {signature.seed}" if isinstance(signature, SampledSignature) else ""
        print(f"survsig: {signature._origin()}{seed}", file=sys.stderr)
    if options.output is None:
        sys.stdout.writelines(signature_csv(signature, options.fractions, options.failure))
    elif options.output.lower().endswith(".json"):
        signature.save(options.output)
    else:
        write_whole(options.output, signature_csv(signature, options.fractions, options.failure))


def _by_column(settings: list[str] | None) -> dict[str, list[str]] | None:
    values: dict[str, list[str]] = {}
    for setting in settings or ():
        column, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--out-of-service {setting} needs a column and a value, as in status=open")
        values.setdefault(column, []).append(value)
    return values or None


@contextlib.contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install it with pip install 'survsig[cluster]'") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r} ({error}): check --scheduler") from None
    with client:
        yield client


def _add_method_options(parser: argparse.ArgumentParser) -> None:
    large = parser.add_argument_group("for large systems")
    large.add_argument("--method", choices=list(METHODS), default="exact", help="default: exact")
    large.add_argument("--samples", type=int, metavar="N", help="replications (default: 10000)")
    large.add_argument("--tolerance", type=float, metavar="ERROR", help="sample until no standard error is larger")
    large.add_argument("--seconds", type=float, metavar="S", help="a time limit for sampling or for bounds")
    large.add_argument("--width", type=int, metavar="N", help="the widest diagram for bounds")
    large.add_argument("--seed", type=int, metavar="N")
    large.add_argument("--scheduler", metavar="ADDRESS", help="sample on this Dask cluster")
    large.add_argument("--checkpoint", metavar="FILE", help="save the progress of sampling here, and resume from it")


def _add_signature_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a formula, a table of links, a network or a fault tree")
    terminals = parser.add_mutually_exclusive_group()
    terminals.add_argument("--terminals", nargs="+", metavar="NODE", default=("s", "t"), help="default: s t")
    terminals.add_argument("--all-terminals", action="store_true", help="every node is a terminal")
    terminals.add_argument("--efficiency", type=float, metavar="SHARE", help="works above this share of its efficiency")
    parser.add_argument("--lengths", metavar="COLUMN", help="of the links, for --efficiency")
    parser.add_argument("--failing", choices=FAILING, default="nodes", help="default: nodes")
    parser.add_argument("--types", metavar="COLUMN|FILE", help="an attribute, or a table of component and type")
    parser.add_argument("--fractions", action="store_true", help="write exact fractions")
    parser.add_argument("--failure", action="store_true", help="add the failure probabilities, to full precision")
    parser.add_argument("-o", "--output", metavar="OUT", help="a CSV file, or a .json file to load again")

    reading = parser.add_argument_group("where the file does not say")
    either_way = argparse.BooleanOptionalAction
    reading.add_argument("--directed", action=either_way, help="links lead one way")
    reading.add_argument("--header", action=either_way, help="a table starts with a header")
    reading.add_argument("--ends", nargs=2, metavar="COLUMN", help="the columns that hold a link's nodes")
    reading.add_argument("--simplify", action=either_way, help="all links between two nodes are one link")
    reading.add_argument("--both-ends", choices=BOTH_ENDS, help="links that are listed from both of their ends")
    reading.add_argument(
        "--out-of-service", action="append", metavar="COLUMN=VALUE", help="leave these links or nodes out; may repeat"
    )
    reading.add_argument("--ignore", action="append", metavar="COLUMN", help="does not bear on the network; may repeat")
    reading.add_argument("--node-names", metavar="ATTRIBUTE", help="what names the nodes of GraphML or GML")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook of links")
    reading.add_argument("--types-sheet", metavar="NAME", help="of a workbook of types")
    reading.add_argument("--top", metavar="GATE", help="the top event of a fault tree")
    reading.add_argument("--format", choices=FORMATS)
    reading.add_argument("--encoding", metavar="NAME")
