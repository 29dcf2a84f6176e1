"""The exact signature beside Graphillion and any other peer: python -m benchmarks.speed --peer NAME=COMMAND"""

import argparse
import math
import shlex
import sys
from pathlib import Path

from benchmarks.cases import CASES, TINY
from benchmarks.measure import geometric_mean, print_header, print_row, run_peer, run_survsig, verdict, warm_up

# Against a peer that computes the signature too.
_TARGET_MEAN, _TARGET_EACH = 10, 4
_GRAPHILLION = [sys.executable, str(Path(__file__).with_name("graphillion_peer.py"))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs counts")
    options = parser.parse_args()
    named = {name: shlex.split(command) for name, command in (peer.split("=", 1) for peer in options.peer)}
    peers = {**named, "Graphillion": _GRAPHILLION}
    idle = {name: run_peer(command, TINY, 1).megabytes for name, command in peers.items()}
    warm_up()

    print_header("case", "survsig s", "MB", *(cell for name in peers for cell in (f"{name} s", "MB", "speed-up")))
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    is_leaner = dict.fromkeys(peers, True)
    for case in CASES:
        ours = run_survsig(case, options.repeats)
        row: list[object] = [case.name, ours.seconds, ours.megabytes]
        for name, command in peers.items():
            theirs = run_peer(command, case, options.repeats)
            if not math.isclose(theirs.reliability, ours.reliability, rel_tol=1e-11):
                sys.exit(f"{case.name}: {name} gives {theirs.reliability}, and survsig {ours.reliability}")
            megabytes = max(theirs.megabytes - idle[name], 0.0)
            ratios[name].append(theirs.seconds / ours.seconds)
            is_leaner[name] &= ours.megabytes <= megabytes
            row += [theirs.seconds, megabytes, ratios[name][-1]]
        print_row(row)

    print()
    for name, found in ratios.items():
        mean, least = geometric_mean(found), min(found)
        print(f"{name}: speed-up {mean:.3g} as a geometric mean, and at least {least:.3g}")
        if name in named:
            print(f"  {_TARGET_MEAN} times as a mean: {verdict(mean >= _TARGET_MEAN)}")
            print(f"  {_TARGET_EACH} times on every case: {verdict(least >= _TARGET_EACH)}")
            print(f"  no more memory on any case: {verdict(is_leaner[name])}")


if __name__ == "__main__":
    main()
