"""Dependent lives, drawn straight from their definitions."""

import math

import numpy as np
from scipy import stats

import survsig as ss
from tests.brute_force import subsets
from tests.generalised.cases import LIVES

TIES = {
    "frailty": lambda models, strength=0.8, **more: ss.Frailty(models, strength, **more),
    **{
        family: lambda models, strength=0.6, family=family, **more: ss.Copula(models, family, strength, **more)
        for family in ("gaussian", "clayton", "survival_clayton")
    },
}


def system_lives(works, lives):
    """The longest that any working set lasts."""
    paths = [own for own in subsets(sorted(lives)) if works(own) and not any(works(own - {n}) for n in own)]
    return np.max([np.min([lives[name] for name in path], axis=0) for path in paths], axis=0)


def assert_near(shares, events):
    assert (abs(shares - events.mean(axis=0)) <= 4.5 * np.sqrt(shares * (1 - shares) / len(events)) + 1e-9).all()


def drawn_lives(family, kinds, rng, size=60_000):
    shape = (len(kinds), size)
    if family == "gaussian":
        survivals = stats.norm.sf(math.sqrt(0.6) * rng.normal(size=size) + math.sqrt(0.4) * rng.normal(size=shape))
    elif family == "frailty":
        hazards = zip(kinds.items(), rng.exponential(size=shape) / rng.gamma(1 / 0.8, 0.8, size), strict=True)
        return {name: 6 * own ** (1 / 1.7) if kind == "A" else 9 * own for (name, kind), own in hazards}
    else:
        uniforms = (1 + rng.exponential(size=shape) / rng.gamma(1 / 0.6, size=size)) ** (-1 / 0.6)
        survivals = 1 - uniforms if family == "clayton" else uniforms
    return {name: LIVES[kind].isf(own) for (name, kind), own in zip(kinds.items(), survivals, strict=True)}
