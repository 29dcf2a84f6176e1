"""Run seeded random systems through r_bridge and ReliabilityTheory, and print their agreement and speed.

Without ReliabilityTheory, R or rpy2, the comparison is with recorded results. Exits 1 if any result differs.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from r_bridge.crosscheck import ours, recording, theirs
from r_bridge.crosscheck.cases import cases
from r_bridge.crosscheck.results import disagreement, is_wider

_SYSTEMS = 24
_SEED = 0


class _Outcome(NamedTuple):
    verdict: str
    our_seconds: float
    their_seconds: float


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m r_bridge.crosscheck", description=__doc__)
    parser.add_argument("--systems", type=int, help=f"how many; by default {_SYSTEMS}")
    parser.add_argument("--seed", type=int, help=f"by default {_SEED}")
    parser.add_argument(
        "--record", nargs="?", const=recording.PATH, type=Path, metavar="FILE", help="refresh the record"
    )
    options = parser.parse_args(arguments)
    if (options.seed or 0) < 0 or (options.systems is not None and options.systems < 1):
        parser.error("--systems must be 1 or more, and --seed 0 or more")
    if (version := theirs.installed_version()) is None:
        if any(value is not None for value in vars(options).values()):
            parser.error("these options need ReliabilityTheory installed in R, and rpy2")
        known = recording.Recording.load(recording.PATH)
        seconds = [0.0] * len(known.results)
        print(
            f"ReliabilityTheory is not at hand, so this compares with the results recorded from {known.peer_version}."
        )
    else:
        chosen = list(cases(options.systems or _SYSTEMS, _SEED if options.seed is None else options.seed))
        results, seconds = map(list, zip(*(theirs.run(case, seed) for seed, case in enumerate(chosen)), strict=True))
        known = recording.Recording(version, list(zip(chosen, results, strict=True)))
        print(f"ReliabilityTheory {version}, live.")
    outcomes = _compared(known, seconds)
    _print_table(outcomes)
    if any(outcome.verdict == "differ" for found in outcomes.values() for outcome in found):
        print("Results differ" + (", so nothing was recorded." if options.record else "."), file=sys.stderr)
        return 1
    if options.record:
        known.save(options.record)
    return 0


def _compared(known: recording.Recording, their_seconds: list[float]) -> dict[str, list[_Outcome]]:
    outcomes: defaultdict[str, list[_Outcome]] = defaultdict(list)
    for seed, (case, expected) in enumerate(known.results):
        if case.function not in outcomes and their_seconds[seed]:
            ours.run(case, seed)  # imports are not part of its speed
        found, seconds = ours.run(case, seed)
        fault = disagreement(found, expected)
        verdict = "agree"
        if fault is not None:
            verdict = "wider" if is_wider(found, expected) else "differ"
        if verdict == "differ":
            print(f"{case.function}{case.arguments}: {fault}", file=sys.stderr)
        outcomes[case.function].append(_Outcome(verdict, seconds, their_seconds[seed]))
    return outcomes


def _print_table(outcomes: dict[str, list[_Outcome]]) -> None:
    print("| function | agree | wider | differ | survsig s | ReliabilityTheory s | speed-up |")
    print("|---" * 7 + "|")
    for function, found in outcomes.items():
        verdicts, our_seconds, their_seconds = zip(*found, strict=True)
        here = sum(our_seconds)
        there = sum(their_seconds)
        speeds = [f"{here:.3g}", f"{there:.3g}", f"{there / here:.3g}"] if there else [f"{here:.3g}", "", ""]
        counts = [str(verdicts.count(verdict)) for verdict in ("agree", "wider", "differ")]
        print(f"| {' | '.join([function, *counts, *speeds])} |")


if __name__ == "__main__":
    sys.exit(main())
