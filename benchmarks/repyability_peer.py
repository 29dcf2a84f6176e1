"""RePyability's side of benchmarks.plant. It reads one case as JSON, and prints its CPU seconds and its values.

It imports nothing of survsig, so that it can run in an environment of its own.
"""

import importlib
import itertools
import json
import math
import sys
import time
from typing import Any

import numpy as np

peer: Any = importlib.import_module("repyability")
surpyval: Any = importlib.import_module("surpyval")


def _life(part: dict[str, float]) -> Any:
    if "shape" in part:
        return surpyval.Weibull.from_params([part["mtbf"] / math.gamma(1 + 1 / part["shape"]), part["shape"]])
    return surpyval.Exponential.from_params([1 / part["mtbf"]])


def _distributions(part: dict[str, float]) -> tuple[Any, Any]:
    repair = surpyval.Exponential.from_params([1 / part["mttr"]]) if "mttr" in part else "instant"
    return _life(part), repair


def _component(part: dict[str, float], life: Any, repair: Any) -> Any:
    if "spares" in part:
        return peer.StandbyModel([life] * (int(part["spares"]) + 1))
    inspection = {"inspection": {"interval": part["interval"]}} if "interval" in part else {}
    return {"reliability": life, "repairability": repair, **inspection}


def _solve(case: dict[str, Any], distributions: list[tuple[Any, Any]]) -> list[float]:
    stages = [[f"{kind}_{unit}" for unit in range(case["width"])] for kind in range(len(case["parts"]))]
    pairs = itertools.pairwise([["s"], *stages, ["t"]])
    edges = [edge for before, after in pairs for edge in itertools.product(before, after)]
    kinds = zip(case["parts"], distributions, stages, strict=True)
    parts = {name: _component(part, *own) for part, own, names in kinds for name in names}
    if case["question"] == "reliability":
        return list(peer.NonRepairableRBD(edges, parts).ff(np.array(case["times"])))
    plant = peer.RepairableRBD(edges, parts, repair_crews=case["crews"])
    if case["question"] == "long run":
        return [plant.mean_unavailability()]
    if case["question"] == "curve":
        return list(plant.point_unavailability(np.array(case["times"])))
    (period,) = case["times"]
    shares = 1 - plant.availability(period, mc_samples=case["samples"], seed=1, curve_points=1).uptimes / period
    return [shares.mean(), shares.std(ddof=1) / math.sqrt(len(shares))]


def main() -> None:
    case = json.loads(sys.argv[1])
    seconds = []
    for _ in range(case["repeats"]):
        start = time.process_time()
        distributions = [_distributions(part) for part in case["parts"]]
        made = time.process_time()
        values = _solve(case, distributions)
        stop = time.process_time()
        seconds.append([stop - start, stop - made])
    print(json.dumps([*np.min(seconds, axis=0).tolist(), list(map(float, values))]))


if __name__ == "__main__":
    main()
