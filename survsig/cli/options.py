"""What several commands share."""

import argparse
from typing import Any, TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[Any]"


def add_job_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--memory", metavar="SIZE", help="such as 4GB (default: half of the free memory)")
    parser.add_argument("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal")
