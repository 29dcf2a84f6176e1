"""Reliability-redundancy allocation (Huang, Coolen and Coolen-Maturi)."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.binary import BinaryStructure, Structure
from survsig.design.designs import Designs
from survsig.design.options import Option, amount, options_by_type
from survsig.design.search import exact_front, heuristic_front
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, suggestion
from survsig.signature.pooled_systems import refuse_sampled
from survsig.util.arrays import Floats
from survsig.util.checks import one_time

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_METHODS = {"exact": exact_front, "heuristic": heuristic_front}


class Allocation:
    """The cost-reliability front: by rising cost, each design that is more reliable than all cheaper ones."""

    def __init__(self, chosen: Mapping[str, Sequence[Option]], totals: Floats, bounds: Floats, method: str) -> None:
        self._chosen = chosen
        self._totals = totals
        self._method = method
        self._by_cost = Band(totals[:, 0].copy(), bounds)

    @property
    def method(self) -> str:
        return self._method

    @property
    def best(self) -> dict[str, tuple[str, int]]:
        """The grade and the number of copies of each type in the most reliable design, which is the front's last."""
        return {name: (options[-1].grade, options[-1].copies) for name, options in self._chosen.items()}

    def to_frame(self) -> "pd.DataFrame":
        """A row for each design: its cost, weight and reliability, and the grade and the copies of each type."""
        frame = self._by_cost.to_frame().rename(columns={"time": "cost"})
        frame.insert(1, "weight", self._totals[:, 1])
        choices: dict[str, list[Any]] = {}
        for name, options in self._chosen.items():
            choices[f"{name} grade"] = [option.grade for option in options]
            choices[f"{name} copies"] = [option.copies for option in options]
        return frame.join(type(frame)(choices))

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the upper failure probability against the cost, on a log scale."""
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        risks = self._by_cost.failure_upper
        ax.plot(self._by_cost.times, risks, **{"drawstyle": "steps-post", "marker": ".", **style})
        scale = "log" if risks.any() else "linear"
        ax.set(xlabel="Cost", ylabel="Probability that the system has failed", yscale=scale)
        ax.grid(alpha=0.3)
        return ax

    def __repr__(self) -> str:
        cost = self._totals[-1, 0]
        risk = self._by_cost.failure_upper[-1]
        return f"<Allocation, {self._method}: {len(self._totals)} designs; the best costs {cost:g}, risk {risk:.6g}>"


def allocate(
    structure: Structure,
    grades: Mapping[Any, Any],
    time: float | None = None,
    *,
    copies: Any = 3,
    cost: float | None = None,
    weight: float | None = None,
    method: str = "exact",
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Allocation:
    """Choose for each type a grade, and how many copies stand in parallel in each of its places.

    The aim is the highest reliability at ``time``, or the highest lower bound, within the ``cost`` and the ``weight``.

    grades
        For each type its `Grade` objects: a mapping by name, or a list, which names them from 1.
    copies
        The most copies, or a pair (fewest, most), or a mapping from types to these. A type that it leaves out has one.
    method
        "exact" tries every design, and refuses millions. "heuristic" is a local search, which may miss some.

    >>> from survsig import Grade, System
    >>> system = System.from_formula("s -- a -- b -- t", {"pump": "a", "valve": "b"})
    >>> grades = {"pump": {"plain": Grade(0.9, 2), "fine": Grade(0.995, 5)}, "valve": {"plain": Grade(0.95, 1)}}
    >>> allocate(system, grades, cost=7).best
    {'pump': ('fine', 1), 'valve': ('plain', 2)}
    """
    if str(method) not in _METHODS:
        raise InputError(f"method={method!r} is not known: {suggestion(str(method), _METHODS)}")
    refuse_sampled(structure, "allocate")
    most_cost = np.inf if cost is None else amount(cost, "cost")
    most_weight = np.inf if weight is None else amount(weight, "weight")
    binary = BinaryStructure(structure, Job(memory, progress))
    options = options_by_type(grades, copies, binary.types, binary.sizes)
    if time is None and any(option.model._depends_on_time for own in options for option in own):
        raise InputError("a grade's model depends on time: give the time for which the system must work")
    designs = Designs(binary, options, one_time(0 if time is None else time, "time"))
    front = _METHODS[method](designs, np.array([most_cost, most_weight]))
    worst, best = (designs.probabilities(front, upper) for upper in (False, True))
    lowest = [np.maximum(worst[0], best[0]), np.minimum(worst[1], best[1])]
    bounds = np.array([lowest, best])
    types = zip(binary.types, designs.options, front.T, strict=True)
    chosen = {name: [own[number] for number in numbers] for name, own, numbers in types}
    return Allocation(chosen, designs.totals(front), bounds, method)
