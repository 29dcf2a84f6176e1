"""The cells of a signature, and a sparse form for the set of them in which one replication fails.

The two largest types span the *plane*, with its rows and its columns. A *step* at a cell counts for that cell and for
those of its plane with fewer components working, so a staircase takes two steps for each of its corners.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np

from survsig.util.arrays import Cells, Ints, NodeIds

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# One row for each replication, and one column for each cell.
Steps: TypeAlias = "csr_array[Any, Any]"
# Columns of `Grid.axes`.
START, SIZE, STRIDE = range(3)


class Sweep(Protocol):
    """Finds the cells in which a system fails, for each replication's order of the components."""

    @property
    def is_monotone(self) -> bool:
        """Whether it takes the system for monotone."""

    @property
    def dense_cells(self) -> int:
        """The cells that it holds for each replication, if it fills whole tables."""

    def __call__(self, orders: NodeIds) -> Steps: ...


@dataclass(frozen=True)
class Grid:
    sizes: tuple[int, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(size + 1 for size in self.sizes)

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def by_size(self) -> list[int]:
        return sorted(range(len(self.sizes)), key=self.sizes.__getitem__)

    @property
    def plane(self) -> list[int]:
        return self.by_size[-2:]

    @cached_property
    def axes(self) -> Ints:
        """For each type, the plane's two last: its place in an order, its size, and its stride in the flat table."""
        rows = []
        if len(self.sizes) == 1:
            rows.append((0, 0, 1))  # a plane of a single row
        for kind in self.by_size:
            start = sum(self.sizes[:kind])
            stride = math.prod(self.shape[kind + 1 :])
            rows.append((start, self.sizes[kind], stride))
        return np.array(rows, np.int64)

    @cached_property
    def planes(self) -> Ints:
        """The first cell of each."""
        firsts = np.zeros(1, np.int64)
        for _, size, stride in self.axes[:-2]:
            firsts = np.add.outer(firsts, stride * np.arange(size + 1)).ravel()
        return firsts

    def steps(self, amounts: Cells, cells: Cells, ends: Cells | Sequence[int]) -> Steps:
        """``ends`` says where each replication's entries end."""
        from scipy.sparse import csr_array

        starts = np.concatenate([[0], ends]).astype(np.int64)
        steps = csr_array((amounts.astype(np.int64), cells.astype(np.int64), starts), (len(ends), self.cells))
        steps.sum_duplicates()
        steps.eliminate_zeros()
        return steps

    def steps_of(self, tables: Cells) -> Steps:
        """From ``[replication, cell]``."""
        differences = tables.reshape(len(tables), *self.shape)
        for axis in self.plane:
            differences = -np.diff(differences, axis=axis + 1, append=differences.dtype.type(0))
        flat = differences.reshape(len(tables), -1)
        rows, cells = flat.nonzero()
        return self.steps(flat[rows, cells], cells, np.bincount(rows, minlength=len(tables)).cumsum())

    def table(self, steps: Steps, largest: int) -> Cells:
        """Undo `steps_of` for one row."""
        table = np.zeros(self.shape, np.int32 if largest < 2**29 else np.int64)
        table.ravel()[steps.indices] = steps.data
        for axis in self.plane:
            np.cumsum(np.flip(table, axis), axis, out=np.flip(table, axis))
        return table

    def of_dual(self, steps: Steps) -> Steps:
        """Fails where the original works with working and failed exchanged."""
        count = steps.shape[0]
        mirrored = self.cells - 1 - steps.indices.astype(np.int64)
        rows = np.arange(count).repeat(np.diff(steps.indptr))
        amounts = -steps.data
        for _, size, stride in self.axes[-2:]:
            # "At least so many" is everything, less "at most one fewer".
            place = mirrored // stride % (size + 1)
            mirrored = np.concatenate([mirrored + (size - place) * stride, mirrored[place > 0] - stride])
            rows = np.concatenate([rows, rows[place > 0]])
            amounts = np.concatenate([amounts, -amounts[place > 0]])
        whole = self.planes + self.axes[-2:, SIZE] @ self.axes[-2:, STRIDE]
        rows = np.concatenate([rows, np.arange(count).repeat(len(whole))])
        in_order = rows.argsort(kind="stable")
        cells = np.concatenate([mirrored, np.tile(whole, count)])[in_order]
        amounts = np.concatenate([amounts, np.ones(count * len(whole), np.int64)])[in_order]
        return self.steps(amounts, cells, np.bincount(rows).cumsum())
