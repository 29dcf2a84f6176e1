"""Draw the pictures of the README and the manual: make pictures"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

import survsig as ss

_HERE = Path(__file__).parent
_TIMES = np.linspace(0, 12, 601)


def main() -> None:
    formula = "s -- 1 -- 2:3 -- 4 -- 5:6 -- t, 2 -- 5, 3 -- 6"
    system = ss.System.from_formula(formula, types={"pump": [1, 2, 5], "valve": [3, 4, 6]})
    models = {"pump": stats.weibull_min(2, scale=10), "valve": ss.NPI([3, 6, 7, 9])}
    front, gallery = Figure((10, 2.9), layout="constrained"), Figure((11, 9), layout="constrained")
    axes = gallery.subplots(3, 2).ravel()
    for left, right in (front.subplots(1, 2), axes[:2]):
        system.plot(left)
        ss.reliability(system, models, _TIMES).plot(right, color="black").legend(frameon=False)
    ss.survival_signature(system).plot(axes[2])
    ss.plot_importance(ss.importance(system, models, _TIMES[::4]), axes[3], most=3)
    hopeful = ss.WeibullBayes([2.1, 2.6, 3.3, 3.9, 5.0], 2, scale=(8, 10), strength=(2, 6))
    ss.plot_prior_posterior(hopeful, _TIMES, axes[4])
    candidates = ss.catalogue(4, "block_diagram")
    lives = ss.sample_lifetimes(candidates[6], stats.expon(), 60, rng=1)
    prior = ss.Prior("exponential", rate=stats.gamma(20, scale=0.05))
    ss.plot_topologies(ss.infer_masked(lives, candidates, prior, rng=1), axes[5], most=7)
    paper = Figure((6, 4), layout="constrained")
    ss.fit([620, 810, 905, 1130, 1290], "weibull").plot(paper.subplots())
    for name, figure in {"front": front, "plots": gallery, "fit": paper}.items():
        figure.savefig(_HERE / f"{name}.png", dpi=100, metadata={"Software": None})


if __name__ == "__main__":
    main()
