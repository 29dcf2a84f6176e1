"""Signatures whose cells count the components in each of several states."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from survsig.engine.mdd.cells import cells, require_cells
from survsig.engine.mdd.counting import outcome_shares
from survsig.engine.mdd.diagram import MDD
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing, suggestion
from survsig.signature.table import FAILURE, PROBABILITY
from survsig.util.arrays import Floats, Ints, read_only
from survsig.util.names import as_name, distinct_names

if TYPE_CHECKING:
    import pandas as pd


class JointSignature:
    """The probability that several structures all work, each at its own moment, given how many components work at each.

    Made by `PhasedMission.signature` and `SharedSystems.signature`. The arrays have an axis for each of the `groups`,
    and `cells` says what its entries mean.
    """

    def __init__(
        self, groups: Mapping[str, tuple[str, ...]], moments: Mapping[str, Sequence[str]], shares: Floats
    ) -> None:
        self._groups = dict(groups)
        self._moments = dict(moments)
        self._shares = read_only(shares)

    @staticmethod
    def _require(groups: Mapping[str, Sequence[str]], moments: Mapping[str, Sequence[str]], job: Job) -> None:
        sizes = [len(members) for members in groups.values()]
        states = [len(moments[group]) + 1 for group in groups]
        require_cells(sizes, states, 4, job, _REMEDY)

    @classmethod
    def _counted(
        cls,
        parts: Sequence[MDD],
        join: Callable[[Sequence[MDD], Job], MDD],
        groups: Mapping[str, tuple[str, ...]],
        moments: Mapping[str, Sequence[str]],
        job: Job,
    ) -> "JointSignature":
        members = list(groups.values())
        states = [len(moments[group]) + 1 for group in groups]
        return cls(groups, moments, outcome_shares(parts, join, (False, True), members, states, job, _REMEDY))

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The components that are alike: of one type, and used in the same way."""
        return dict(self._groups)

    @property
    def values(self) -> Floats:
        return self._shares[1, ...]

    @property
    def failure(self) -> Floats:
        """``1 - values``, to full relative precision."""
        return self._shares[0, ...]

    def cells(self, group: object) -> "pd.DataFrame":
        """A row for each entry of the group's axis: how many of its components work at each moment."""
        import pandas as pd

        if (name := as_name(group, "the group")) not in self._groups:
            raise InputError(f"there is no group {name!r}: {suggestion(name, self._groups)}")
        return pd.DataFrame(self._cells(name), columns=list(self._moments[name]))

    def _cells(self, group: str) -> Ints:
        return cells(len(self._groups[group]), len(self._moments[group]) + 1)

    def to_frame(self, *, failure: bool = False) -> "pd.DataFrame":
        """A column for each group and moment, and the probability."""
        headings = []
        for group in self._groups:
            moments = self._moments[group]
            headings.append([f"{group} at {moment}" if len(moments) > 1 else group for moment in moments])
        tables = {PROBABILITY: self.values}
        if failure:
            tables[FAILURE] = self.failure
        return cell_frame(headings, list(map(self._cells, self._groups)), tables)

    def __repr__(self) -> str:
        return f"<JointSignature of {self.values.size:,} cells; groups {listing(self._groups)}>"


_REMEDY = "use fewer types; probabilities of independent components need no table"


def cell_frame(
    headings: Sequence[Sequence[str]], counts: Sequence[Ints], tables: Mapping[str, Floats]
) -> "pd.DataFrame":
    """Each axis has its headings and ``counts[cell, heading]``. The first axis changes slowest."""
    import pandas as pd

    shape = list(map(len, counts))
    names = [*(name for own in headings for name in own), *tables]
    Job().require(8 * math.prod(shape) * (2 * len(names) + len(shape)), "the DataFrame", "use the arrays")
    rows = np.unravel_index(np.arange(math.prod(shape)), shape) if shape else ()
    columns = [column[row] for own, row in zip(counts, rows, strict=True) for column in own.T]
    columns += [np.ravel(table) for table in tables.values()]
    return pd.DataFrame(dict(zip(distinct_names(names, "column"), columns, strict=True)))
