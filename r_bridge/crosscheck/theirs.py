"""Run a case through an installed ReliabilityTheory."""

from functools import cache
from pathlib import Path
from typing import Any

import r_bridge
from r_bridge.crosscheck.cases import Case
from r_bridge.crosscheck.results import digest
from r_bridge.embedded import evaluated
from survsig import SurvsigError

_VERSION = """if (suppressMessages(requireNamespace("ReliabilityTheory", quietly = TRUE)))
  unname(getNamespaceVersion("ReliabilityTheory"))"""


def installed_version() -> str | None:
    try:
        found = r_bridge.from_r(evaluated(_VERSION))
    except SurvsigError:  # no R, or no rpy2
        return None
    return None if found is None else str(found[0])


@cache
def _runner() -> Any:
    return evaluated(Path(__file__).with_suffix(".R").read_text())


def run(case: Case, seed: int) -> tuple[Any, float]:
    """The digest of the result, and the seconds that it took."""
    found = r_bridge.from_r(_runner()(case.function, r_bridge.to_r(case.arguments), seed))
    return digest(case.function, found["result"]), float(found["seconds"][0])
