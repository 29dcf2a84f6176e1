"""Signatures that are known only within bounds."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.errors import InputError
from survsig.signature import cells, samaniego, table
from survsig.signature.survival import SurvivalSignature
from survsig.structure.components import DEFAULT_TYPE
from survsig.util.arrays import Cells, Floats
from survsig.util.checks import whole_number
from survsig.util.names import by_name, one_or_many

if TYPE_CHECKING:
    import pandas as pd


class BoundedSignature(SurvivalSignature, form="bounded"):
    """Any signature between a ``lower`` and an ``upper`` array. It goes wherever a signature does, and gives bounds.

    With ``monotone``, each cell also bounds those with more and fewer working components, and may be NaN if unknown.

    >>> known = [0, np.nan, 0.5, np.nan, 1]
    >>> signature = BoundedSignature(["pump"], known, known, monotone=True)
    >>> signature.lower, signature.upper
    (array([0. , 0. , 0.5, 0.5, 1. ]), array([0. , 0.5, 0.5, 1. , 1. ]))
    """

    def __init__(self, types: Iterable[Any], lower: Any, upper: Any, *, monotone: bool = False) -> None:
        names = one_or_many(types)
        if monotone:
            lower = _completed(lower, False)
            upper = _completed(upper, True)
        self._join(SurvivalSignature(names, lower), SurvivalSignature(names, upper))

    def _join(self, worst: SurvivalSignature, best: SurvivalSignature) -> None:
        if (worst.types, worst.sizes) != (best.types, best.sizes):
            raise InputError(f"the bounds have the sizes {worst.sizes} and {best.sizes}: make them equal")
        slack = 1 + cells.ROUNDING
        crossed = np.argwhere((worst.values > best.values * slack) | (best.failure > worst.failure * slack))
        if len(crossed):
            cell = tuple(crossed[0].tolist())
            raise InputError(
                f"the signature at {list(cell)} is at least {worst.values[cell]:g} and at most {best.values[cell]:g}: "
                "its cells contradict each other"
            )
        self._ends = (worst, best)
        method = "given" if "given" in (worst.method, best.method) else "bounds"
        self._fill(worst.types, worst.values, worst.failure, None, worst.is_monotone and best.is_monotone, method)

    @classmethod
    def _between(cls, worst: SurvivalSignature, best: SurvivalSignature) -> "BoundedSignature":
        signature = cls.__new__(cls)
        signature._join(worst, best)
        return signature

    @classmethod
    def from_known_rows(cls, frame: "pd.DataFrame", sizes: Mapping[Any, int]) -> "BoundedSignature":
        """Complete some rows of a monotone system's table, given the number of components of each type.

        A row has a ``Probability``, or a ``Lower`` and an ``Upper`` one. The system is taken to fail with no component
        working and to work with all, unless a row says otherwise.
        """
        if not isinstance(sizes, Mapping) or not sizes:
            raise InputError(f"sizes={sizes!r:.60} must map each type to its number of components")
        named = {name: whole_number(size, f"sizes[{name!r}]", 0) for name, size in by_name(sizes, "type").items()}
        return cls(list(named), *table.known_cells(frame, named), monotone=True)

    @classmethod
    def from_samaniego_bounds(cls, lower: Any, upper: Any, type_name: str = DEFAULT_TYPE) -> "BoundedSignature":
        """From a lower and an upper bound on each entry of Samaniego's signature."""
        ends = samaniego.extreme_signatures(one_or_many(lower), one_or_many(upper))
        return cls._between(*(SurvivalSignature.from_samaniego(end, type_name) for end in ends))

    @classmethod
    def from_leading_entries(cls, entries: Any, size: int, type_name: str = DEFAULT_TYPE) -> "BoundedSignature":
        """From the first few entries of Samaniego's signature of a system of ``size`` components."""
        known = one_or_many(entries)
        unknown = whole_number(size, "size", max(len(known), 1)) - len(known)
        return cls.from_samaniego_bounds(known + [0] * unknown, known + [1] * unknown, type_name)

    @property
    def pessimistic(self) -> SurvivalSignature:
        return self._ends[0]

    @property
    def optimistic(self) -> SurvivalSignature:
        return self._ends[1]

    @property
    def is_precise(self) -> bool:
        worst, best = self._ends
        return np.array_equal([worst.values, worst.failure], [best.values, best.failure])

    def _origin(self) -> str:
        return f"{self._method}, at most {(self.upper - self.lower).max():.3g} apart"

    def _the_one(self, name: str) -> SurvivalSignature:
        if self.is_precise:
            return self._ends[0]
        raise InputError(
            f"this signature is known only within bounds, and has no single {name}: use lower and upper, "
            "or pessimistic and optimistic"
        )

    @property
    def values(self) -> Floats:
        return self._the_one("values").values

    @property
    def failure(self) -> Floats:
        return self._the_one("failure").failure

    def counts(self) -> Cells:
        return self._the_one("counts").counts()

    def samaniego(self) -> Floats:
        return self._the_one("Samaniego's signature").samaniego()

    def _tables(self, fractions: bool, failure: bool) -> dict[str, Cells]:
        ends = [end._tables(fractions, failure) for end in self._ends]
        return {names[key]: end[key] for key in ends[0] for names, end in zip(table.BOUNDS, ends, strict=True)}


def _completed(given: Any, upper: bool) -> Cells:
    entries = np.array(given.tolist() if np.ma.isMaskedArray(given) else given, object)  # masked is unknown
    is_unknown = np.frompyfunc(lambda entry: entry is None or entry != entry, 1, 1)(entries).astype(bool)
    entries[is_unknown] = Fraction(upper)
    what = "the upper bound" if upper else "the lower bound"
    return monotone_closure(cells.probabilities(entries, what), upper)


def monotone_closure(bound: Cells, upper: bool) -> Cells:
    """Each cell bounds those with fewer working components from above, and those with more from below."""
    for axis in range(bound.ndim):
        if upper:
            bound = np.flip(np.minimum.accumulate(np.flip(bound, axis), axis), axis)
        else:
            bound = np.maximum.accumulate(bound, axis)
    return bound
