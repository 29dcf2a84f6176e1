"""``survsig run`` and ``survsig example``."""

import argparse

from survsig.commands.options import Commands, add_job_options
from survsig.examples import example_names, write_example
from survsig.io.study import read_study
from survsig.report.study_results import run_study


def add_commands(commands: Commands) -> None:
    run = commands.add_parser("run", help="run a study, and write its signature, curve and plot")
    run.set_defaults(command=_run)
    run.add_argument("study", metavar="STUDY.toml")
    run.add_argument("-o", "--output", metavar="DIR", help="default: STUDY-results, beside the study")
    add_job_options(run)

    example = commands.add_parser("example", help="write out a shipped study, ready to edit and run")
    example.set_defaults(command=_example)
    example.add_argument("name", metavar="NAME", help=", ".join(example_names()))
    example.add_argument("-o", "--output", metavar="DIR", help="default: the current folder")


def _run(options: argparse.Namespace) -> None:
    study = read_study(options.study)
    folder = options.output or study.sources[0].with_name(f"{study.sources[0].stem}-results")
    print(run_study(study, folder, options.memory, options.progress))


def _example(options: argparse.Namespace) -> None:
    path = write_example(options.name, options.output or ".")
    print(f"Wrote {path}. Run it with: survsig run {path}")
