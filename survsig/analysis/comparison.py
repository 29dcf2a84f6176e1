"""Compare two systems: by their signatures alone, or by the probability that one outlives the other."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np

from survsig.analysis.binary import Structure, types_and_sizes
from survsig.analysis.factor import Factor, drawn_life_bounds
from survsig.analysis.monte_carlo import batch_sizes
from survsig.analysis.structures import JointModels
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.analysis.system_lives import system_lives
from survsig.components.counts import beta_binomial
from survsig.components.model import Model
from survsig.components.models import models_by_type, require_unrestored
from survsig.engine.counting.counting import require_table
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.numerics.stieltjes import probability_of_outliving
from survsig.signature.cells import ROUNDING, rise
from survsig.signature.exact import exact_signature
from survsig.signature.sampling.signature import SampledSignature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Floats
from survsig.util.checks import generator, whole_number

Dominance = Literal["first", "second", "equal", "neither", "undecided"]


def dominance(
    first: Structure, second: Structure, *, memory: float | str | None = None, progress: bool | None = None
) -> Dominance:
    """Whose signature is nowhere below the other's, and so is at least as reliable under any models, at every time.

    Types are matched by name, and the smaller system is filled up with irrelevant components. "undecided" arises only
    from signatures that are known by bounds.

    >>> dominance(System.from_formula("s -- a:b -- t"), System.from_formula("s -- a -- t"))
    'first'
    """
    job = Job(memory, progress)
    sizes = _joint_sizes(first, second)
    if any(isinstance(structure, SampledSignature) for structure in (first, second)):
        raise InputError(
            "dominance is a claim about every cell, which a sampled signature cannot support: compare curves"
        )
    require_table(list(sizes.values()), job)
    signatures = [exact_signature(s, job) if isinstance(s, System) else s for s in (first, second)]
    ends = [(signature.pessimistic, signature.optimistic) for signature in signatures]
    a_low, a_high = (_filled_up(end, sizes) for end in ends[0])
    b_low, b_high = (_filled_up(end, sizes) for end in ends[1])
    surely_first = _nowhere_below(a_low, b_high)
    surely_second = _nowhere_below(b_low, a_high)
    if surely_first and surely_second:
        return "equal"
    if surely_first:
        return "first"
    if surely_second:
        return "second"
    return "undecided" if _nowhere_below(a_high, b_low) or _nowhere_below(b_high, a_low) else "neither"


def _joint_sizes(first: Structure, second: Structure) -> dict[str, int]:
    one, other = (dict(zip(*types_and_sizes(structure), strict=True)) for structure in (first, second))
    return {name: max(one.get(name, 0), other.get(name, 0)) for name in {**one, **other}}


def _filled_up(signature: SurvivalSignature, sizes: Mapping[str, int]) -> Floats:
    """``[state, cell...]`` with the types and sizes given."""
    names = [*signature.types, *(name for name in sizes if name not in signature.types)]
    tables = np.array([signature.failure, signature.values])
    tables = tables.reshape(*tables.shape, *[1] * (len(names) - len(signature.types)))
    tables = tables.transpose(0, *(1 + names.index(name) for name in sizes))
    for axis, wanted in enumerate(sizes.values(), 1):
        tables = np.moveaxis(tables, axis, -1)
        for size in range(tables.shape[-1], wanted + 1):
            # The added component is one of the working ones, or else one of the failed.
            share = np.arange(1, size + 1) / size
            grown = np.zeros((*tables.shape[:-1], size + 1))
            grown[..., 1:] += share * tables
            grown[..., :-1] += share[::-1] * tables
            tables = grown
        tables = np.moveaxis(tables, -1, axis)
    return tables


def _nowhere_below(one: Floats, other: Floats) -> bool:
    works_as_often = one[1] >= other[1] * (1 - ROUNDING)
    fails_as_seldom = one[0] * (1 - ROUNDING) <= other[0]
    return bool(works_as_often.all() and fails_as_seldom.all())


def outlives(
    first: Structure,
    second: Structure,
    models: Any,
    *,
    samples: int | None = None,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> tuple[float, float]:
    """The lower and upper probability that the first system lives strictly longer than the second.

    The two have components of their own. ``models`` covers the types of both, and a name means one type.
    Their lives depend on each other if they share several types and learn about one from data, or under a `Frailty` or
    a `Copula`, whose hidden variable is one for both. Then the result can only be estimated, from ``samples`` pairs of
    systems, with a standard error of at most ``0.5 / sqrt(samples)``.

    >>> from scipy import stats
    >>> pair, one = System.from_formula("s -- a:b -- t"), System.from_formula("s -- a -- t")
    >>> [round(end, 9) for end in outlives(pair, one, stats.expon())]
    [0.666666667, 0.666666667]
    """
    job = Job(memory, progress)
    sizes = _joint_sizes(first, second)
    named, factors = _models_and_factors(models, sizes)
    for name, model in named.items():
        require_unrestored(model, f"the model of {name!r}", "outlives")

    def evaluator_of(structure: Structure) -> SystemEvaluator:
        types, _ = types_and_sizes(structure)
        return SystemEvaluator(structure, {name: named[name] for name in types}, job)

    a, b = evaluator_of(first), evaluator_of(second)
    used = [{name for name, _ in own.models_in_use()} for own in (a, b)]
    share_one_type = used[0] == used[1] and len(used[0]) == 1
    if share_one_type and not named[next(iter(used[0]))]._has_ties:
        a.require_monotone("outlives")
        b.require_monotone("outlives")
        return _by_order(a.tables(False), b.tables(True)), _by_order(a.tables(True), b.tables(False))
    a.require_lifetime("outlives")
    b.require_lifetime("outlives")
    learnt = sorted(name for name in used[0] & used[1] if not named[name]._is_independent)
    if learnt or factors:
        if samples is not None:
            return _by_sampling(a, b, named, factors, whole_number(samples, "samples", 1), generator(rng))
        cause = "one hidden variable, which makes"
        if learnt:
            cause = f"{listing(learnt)}, whose shared data or common causes make"
        raise InputError(
            f"both systems have {cause} their lives dependent: give samples= to have the result estimated by simulation"
        )
    steps = np.concatenate([a.steps(), b.steps()])

    def probability(upper: bool) -> float:
        of_first = partial(a.probabilities, upper=upper)
        of_second = partial(b.probabilities, upper=not upper)
        return probability_of_outliving(of_first, of_second, steps)

    lower = probability(False)
    if a.is_precise and b.is_precise:
        return lower, lower
    return lower, max(lower, probability(True))


def _models_and_factors(models: Any, sizes: Mapping[str, int]) -> tuple[dict[str, Model], list[Factor]]:
    if not isinstance(models, JointModels):
        return dict(zip(sizes, models_by_type(models, list(sizes), list(sizes.values())), strict=True)), []
    named, factors = models._models_and_factors(list(sizes), list(sizes.values()))
    for factor in factors:
        factor.require_lives()
    return named, factors


def _by_sampling(
    a: SystemEvaluator,
    b: SystemEvaluator,
    models: Mapping[str, Model],
    factors: Sequence[Factor],
    samples: int,
    rng: np.random.Generator,
) -> tuple[float, float]:
    in_a, in_b = (dict(zip(own.types, own.sizes, strict=True)) for own in (a, b))
    sizes = [in_a.get(name, 0) + in_b.get(name, 0) for name in models]
    wins = [0, 0]
    for systems in batch_sizes(samples, 2 * sum(sizes)):
        # One draw of each unknown serves the components of both systems.
        lives = dict(zip(models, drawn_life_bounds(list(models.values()), factors, sizes, systems, rng), strict=True))
        levels = rng.random((2, systems))
        for end in (0, 1):
            lives_in_a = [lives[name][end, :, : in_a[name]] for name in a.types]
            lives_in_b = [lives[name][1 - end, :, in_a.get(name, 0) :] for name in b.types]
            first = system_lives(a, lives_in_a, levels[0], upper=end == 1)
            second = system_lives(b, lives_in_b, levels[1], upper=end == 0)
            wins[end] += int((first > second).sum())
    return wins[0] / samples, wins[1] / samples


def _by_order(first: Sequence[Floats], second: Sequence[Floats]) -> float:
    """If all components of both are exchangeable, every order of their failures is as likely as any other."""
    values = first[1].ravel()
    failure, other_values = (table.ravel() for table in second)
    # When the second goes from l + 1 working to l, the number of the first's that work is beta-binomial.
    left = np.arange(len(failure) - 1.0)
    works_then = beta_binomial(len(values) - 1, left + 1, len(left) - left) @ values
    return float(rise(other_values, failure, 0) @ works_then + failure[-1] * values[-1])
