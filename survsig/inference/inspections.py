"""Learn a survival signature from inspections of systems.

If the signature never falls as more components work, inspections with no more of any type working than a cell has
can only understate that cell. So an exact binomial (Clopper and Pearson) lower limit for any such pool of inspections
holds for the cell, and likewise from above. Pools of several widths are tried, and share the risk of error equally.
"""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.engine.counting.counting import require_table
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.signature.bounded import BoundedSignature, monotone_closure
from survsig.signature.survival import Learnt, SurvivalSignature
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import exact_probability, whole_number
from survsig.util.names import by_name

if TYPE_CHECKING:
    import pandas as pd


def learn_signature(
    inspections: "pd.DataFrame",
    sizes: Mapping[Any, int],
    *,
    worked: str = "worked",
    count: str | None = None,
    confidence: float = 0.95,
    sure_ends: bool = True,
) -> BoundedSignature:
    """Bounds that hold a monotone system's whole signature, all cells at once, with at least this confidence.

    inspections
        A row for each: a column for each type in ``sizes`` with how many of its components worked, and the column
        ``worked``, true or 1 if the system did. The column ``count``, if named, says how many inspections a row is.
    sure_ends
        Whether the system is known to work with all its components working, and to fail with none.

    >>> seen = {"pump": [1, 1, 2], "worked": [False, True, True], "times": [90, 10, 100]}
    >>> signature = learn_signature(seen, {"pump": 3}, count="times")
    >>> signature.lower.round(2), signature.upper.round(2)
    (array([0.  , 0.04, 0.95, 1.  ]), array([0.  , 0.19, 1.  , 1.  ]))
    """
    if not isinstance(sizes, Mapping) or not sizes:
        raise InputError(f"sizes={sizes!r:.60} must map each type to its number of components")
    named = {name: whole_number(size, f"sizes[{name!r}]", 1) for name, size in by_name(sizes, "type").items()}
    if not 0 < (risk := float(1 - exact_probability(confidence, "confidence"))) < 1:
        raise InputError(f"confidence={confidence!r} must lie strictly between 0 and 1")
    require_table(list(named.values()), Job())
    failures, successes = _tallies(inspections, named, worked, count)
    if sure_ends and (successes.flat[0] or failures.flat[-1]):
        fault = "worked with no component" if successes.flat[0] else "failed with every component"
        raise InputError(f"an inspected system {fault} working: correct that row, or give sure_ends=False")
    return _learnt(named, failures, successes, sure_ends, worked, risk / 2)


def _learnt(
    named: Mapping[str, int], failures: Ints, successes: Ints, sure_ends: bool, worked: str, tail: float
) -> BoundedSignature:
    again = partial(_learnt, named, failures, successes, sure_ends, worked)
    seen = failures + successes
    failures = failures.copy()
    successes = successes.copy()
    if sure_ends:
        seen.flat[[0, -1]] = successes.flat[-1] = failures.flat[0] = 0
    lower = _lower_limits(successes, seen, tail)
    least_failure = np.flip(_lower_limits(np.flip(failures), np.flip(seen), tail))
    if sure_ends:
        lower.flat[-1] = least_failure.flat[0] = 1
    if len(crossed := np.argwhere(lower + least_failure > 1)):
        cell = ", ".join(f"{name}={working}" for name, working in zip(named, crossed[0], strict=True))
        raise InputError(
            f"around {cell} the system worked more often with fewer components working, beyond what chance explains: "
            f"check that the columns count working components, and that {worked!r} is true where the system worked"
        )
    worst = (lower, 1 - lower)
    best = (1 - least_failure, least_failure)
    # Not "bounds", which are certain.
    ends = (SurvivalSignature._unchecked(named, *end, None, True, "given") for end in (worst, best))
    signature = BoundedSignature._between(*ends)
    signature._learnt = Learnt(tail, again)
    return signature


def _tallies(inspections: Any, sizes: Mapping[str, int], worked: str, count: str | None) -> Ints:
    """``[whether the system worked, cell...]``."""
    import pandas as pd

    try:
        frame = pd.DataFrame(inspections).rename(columns=str)
    except (TypeError, ValueError) as error:
        raise InputError(f"inspections must be a DataFrame, or a mapping of columns ({error})") from None
    wanted = [worked, *sizes, *([] if count is None else [count])]
    if wrong := [name for name in wanted if list(frame.columns).count(name) != 1 or wanted.count(name) > 1]:
        raise InputError(f"inspections needs one column {listing(wrong)} of its own, and has {listing(frame.columns)}")

    def column(name: str, most: float, meaning: str) -> Ints:
        values = pd.to_numeric(frame[name].astype(object), errors="coerce").to_numpy(float, na_value=np.nan)
        if len(wrong := np.flatnonzero(~((values >= 0) & (values <= most) & (values == np.floor(values))))):
            found = frame[name].iloc[wrong[0]]
            row = frame.index[wrong[0]]
            raise InputError(f"column {name!r} has {found} in row {row}: give {meaning}")
        return values.astype(np.int64)

    cells = [column(name, size, f"how many of its {size} components worked") for name, size in sizes.items()]
    weights = 1 if count is None else column(count, 1e12, "a whole number of inspections")
    tallies = np.zeros([2, *(size + 1 for size in sizes.values())], np.int64)
    np.add.at(tallies, (column(worked, 1, "True or 1 if the system worked, else False or 0"), *cells), weights)
    return tallies


def _lower_limits(successes: Ints, seen: Ints, risk: float) -> Floats:
    from scipy import special

    # Which pools are tried depends on the inspected cells alone, never on the outcomes.
    pools = []
    narrower = np.zeros_like(seen)
    for width in 2 ** np.arange((max(seen.shape) - 1).bit_length() + 1):
        pooled = _pooled(seen, width)
        is_new = (seen > 0) & (pooled > narrower)
        pools.append((is_new, _pooled(successes, width)[is_new], pooled[is_new]))
        narrower = pooled
    share = risk / max(sum(len(totals) for *_, totals in pools), 1)
    limits = np.zeros(seen.shape)
    for cells, good, totals in pools:
        found = np.where(good > 0, special.betaincinv(good.clip(min=1), totals - good + 1, share), 0)
        limits[cells] = np.maximum(limits[cells], found)
    return monotone_closure(limits, upper=False)


def _pooled(table: Ints, width: int) -> Ints:
    """Sums over the box of this width that has each cell as its highest corner."""
    for axis in range(table.ndim):
        sums = np.moveaxis(table.cumsum(axis), axis, 0)
        table = np.moveaxis(np.concatenate([sums[:width], sums[width:] - sums[:-width]]), 0, axis)
    return table
