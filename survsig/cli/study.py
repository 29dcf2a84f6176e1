"""``survsig run`` and ``survsig example``."""

import argparse

from survsig.cli.options import Commands, add_job_options
from survsig.examples import example_names, write_example
from survsig.study.api import study_result
from survsig.util.files import as_path

# Python itself exits with 1 on a crash, and bad input exits with 2.
_EXIT_STATUSES = {"met": 0, "not met": 3, "undecided": 4}


def add_commands(commands: Commands) -> None:
    run = commands.add_parser("run", help="run a study, and write its report and tables")
    run.set_defaults(command=_run)
    run.add_argument("study", metavar="STUDY.toml")
    run.add_argument("-o", "--output", metavar="DIR", help="default: STUDY-results, beside the study")
    run.add_argument(
        "--check", action="store_true", help="exit with 0 if the requirement is met, 3 if not and 4 if undecided"
    )
    add_job_options(run)

    example = commands.add_parser("example", help="write out a shipped study, ready to edit and run")
    example.set_defaults(command=_example)
    example.add_argument("name", metavar="NAME", help=", ".join(example_names()))
    example.add_argument("-o", "--output", metavar="DIR", help="default: the current folder")


def _run(options: argparse.Namespace) -> int:
    path = as_path(options.study)
    folder = options.output or path.parent / f"{path.stem}-results"
    result = study_result(options.study, folder, options.memory, options.progress, needs_verdict=options.check)
    print(result)
    return _EXIT_STATUSES[result.verdict.status] if options.check and result.verdict is not None else 0


def _example(options: argparse.Namespace) -> None:
    path = write_example(options.name, options.output or ".")
    print(f"Wrote {path}. Run it with: survsig run {path}")
