"""``survsig run`` and ``survsig example``."""

import argparse

from survsig.cli.options import Commands, add_job_options
from survsig.examples import example_names, write_example
from survsig.study.outputs import run_study


def add_commands(commands: Commands) -> None:
    run = commands.add_parser("run", help="run a study, and write its report and tables")
    run.set_defaults(command=_run)
    run.add_argument("study", metavar="STUDY.toml")
    run.add_argument("-o", "--output", metavar="DIR", help="default: STUDY-results, beside the study")
    add_job_options(run)

    example = commands.add_parser("example", help="write out a shipped study, ready to edit and run")
    example.set_defaults(command=_example)
    example.add_argument("name", metavar="NAME", help=", ".join(example_names()))
    example.add_argument("-o", "--output", metavar="DIR", help="default: the current folder")


def _run(options: argparse.Namespace) -> None:
    print(run_study(options.study, options.output, options.memory, options.progress))


def _example(options: argparse.Namespace) -> None:
    path = write_example(options.name, options.output or ".")
    print(f"Wrote {path}. Run it with: survsig run {path}")
