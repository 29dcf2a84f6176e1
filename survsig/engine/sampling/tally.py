"""What a run of replications has found."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsig.engine.sampling.grid import Grid, Steps
from survsig.util.arrays import Cells

# The first replications are kept one by one, up to this many steps: they show how the cells vary together.
MOST_KEPT_STEPS = 2**20
_CELLS_IN_A_BATCH = 2**21


@dataclass(frozen=True, eq=False)
class Tally:
    """``total`` has one row, the sum of all replications."""

    grid: Grid
    samples: int
    total: Steps
    kept: Steps

    @classmethod
    def of(cls, grid: Grid, replications: Steps, keep: bool = True) -> "Tally":
        total = grid.steps(replications.data, replications.indices, [replications.nnz])
        return cls(grid, replications.shape[0], total, _leading(replications) if keep else replications[:0])

    @classmethod
    def empty(cls, grid: Grid) -> "Tally":
        return cls.of(grid, grid.steps(np.empty(0), np.empty(0), []))

    @property
    def keeps_more(self) -> bool:
        return self.kept.shape[0] == self.samples and self.kept.nnz + self.samples < MOST_KEPT_STEPS

    def followed_by(self, later: "Tally") -> "Tally":
        """The same however the replications were divided."""
        from scipy.sparse import vstack

        kept = _leading(vstack([self.kept, later.kept], format="csr")) if self.keeps_more else self.kept
        return Tally(self.grid, self.samples + later.samples, self.total + later.total, kept)

    def transposed(self, axes: Sequence[int]) -> "Tally":
        """With the types in another order, which may put other types in the plane."""
        from scipy.sparse import vstack

        grid = Grid(tuple(self.grid.sizes[axis] for axis in axes))

        def moved(steps: Steps) -> Steps:
            tables = steps.toarray().reshape(-1, *self.grid.shape)
            for axis in self.grid.plane:
                tables = np.flip(np.flip(tables, axis + 1).cumsum(axis + 1), axis + 1)
            return grid.steps_of(tables.transpose(0, *(axis + 1 for axis in axes)))

        batch = max(_CELLS_IN_A_BATCH // grid.cells, 1)
        rows = [moved(self.kept[first : first + batch]) for first in range(0, self.kept.shape[0], batch)]
        return Tally(grid, self.samples, moved(self.total), vstack([Tally.empty(grid).kept, *rows], format="csr"))

    def failures(self) -> Cells:
        """In how many replications each cell failed."""
        return self.grid.table(self.total, self.samples)


def _leading(replications: Steps) -> Steps:
    before = replications.indptr[:-1] + np.arange(replications.shape[0])
    return replications[: int(before.searchsorted(MOST_KEPT_STEPS))]
