"""Systems from the literature, and networks that several tests share."""

import json
from pathlib import Path

from scipy import stats

import survsig as ss

RECORDED = json.loads((Path(__file__).parent / "fixtures" / "reliabilitytheory-0.3.1.json").read_text())
SIX = "s -- 1 -- 2:3 -- 4 -- 5:6 -- t, 2 -- 5, 3 -- 6"


def six_components():
    """Feng, Patelli, Beer and Coolen (2016), Table 1."""
    return ss.System.from_formula(SIX, types={"pump": [1, 2, 5], "valve": [3, 4, 6]})


def hydro_plant():
    """The same paper, Tables 5 and 6."""
    formula = "s -- CG -- BV1 -- T1 -- G1 -- CB1 -- CB3 -- TX1:TX2 -- t, CG -- BV2 -- T2 -- G2 -- CB2 -- CB3"
    sizes = {"BV": 2, "T": 2, "G": 2, "CB": 3, "TX": 2}
    types = {"CG": ["CG"], **{kind: [f"{kind}{n + 1}" for n in range(size)] for kind, size in sizes.items()}}
    return ss.System.from_formula(formula, types)


HYDRO_MODELS = {
    "CG": stats.weibull_min(1.8, scale=1.3),
    "BV": stats.weibull_min(2.3, scale=1.2),
    "T": stats.expon(scale=0.8),
    "G": stats.weibull_min(2.6, scale=1.6),
    "CB": stats.gamma(1.3, scale=3.0),
    "TX": stats.gamma(0.6, scale=1.1),
}


# Table 9.
HYDRO_BOXES = {
    "CG": ss.PBox(stats.weibull_min, scale=(1.2, 1.5), c=(1.5, 2.1)),
    "BV": ss.PBox(stats.weibull_min, scale=(1.0, 1.6), c=(2.1, 2.5)),
    "T": ss.PBox(stats.expon, scale=(0.4, 1.2)),
    "G": ss.PBox(stats.weibull_min, scale=(1.3, 1.8), c=(2.3, 2.9)),
    "CB": ss.PBox(stats.gamma, a=(1.2, 1.4), scale=(2.8, 3.3)),
    "TX": ss.PBox(stats.gamma, a=(0.3, 0.8), scale=(1.0, 1.3)),
}


def k_of_n(needed, size):
    return ss.System.from_blocks(ss.k_out_of_n(range(size), working=needed))


def grid_links(rows, columns):
    across = [(node, node + 1) for node in range(rows * columns) if (node + 1) % columns]
    return sorted(across + [(node, node + columns) for node in range((rows - 1) * columns)])


def grid(side, types=1):
    """Failing links between opposite corners, with the types dealt to the links in turn."""
    links = grid_links(side, side)
    dealt = {f"T{kind}": links[kind::types] for kind in range(types)}
    return ss.System.from_graph(links, (0, side * side - 1), "links", dealt)
