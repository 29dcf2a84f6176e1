"""Sweep a system that can only be evaluated one state at a time: by bisection if it is monotone, else in every cell."""

import bisect
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from survsig.engine.sampling.grid import Grid, Steps
from survsig.errors import InputError
from survsig.util.arrays import Cells, Flags, NodeIds


@dataclass(frozen=True, eq=False)
class OracleSweep:
    """``given`` is the state with none of the sampled components working."""

    grid: Grid
    works: Callable[[Sequence[bool]], bool]
    given: Flags
    is_monotone: bool

    @property
    def dense_cells(self) -> int:
        return self.grid.cells

    def __call__(self, orders: NodeIds) -> Steps:
        return self.grid.steps_of(np.array([self._fails(order) for order in orders]))

    def _fails(self, order: NodeIds) -> Cells:
        if not self.is_monotone:
            return np.array([not self._works_in(order, cell) for cell in range(self.grid.cells)], np.int8)
        fails = np.zeros(self.grid.cells, np.int8)
        (_, rows, down), (_, columns, across) = self.grid.axes[-2:].tolist()
        for corner in self.grid.planes.tolist():
            waiting = [(0, rows, 0, columns + 1)]
            for first, last, least, most in waiting:
                middle = (first + last) // 2
                line = corner + middle * down
                cells = range(line, line + (columns + 1) * across, across)
                need = bisect.bisect_left(cells, True, least, most, key=partial(self._works_in, order))
                fails[line : line + need * across : across] = 1
                halves = [(first, middle - 1, need, most), (middle + 1, last, least, need)]
                waiting += [half for half in halves if half[0] <= half[1]]
        self._spot_check(order, fails)
        return fails

    def _works_in(self, order: NodeIds, cell: int) -> bool:
        state = self.given.copy()
        for start, size, stride in self.grid.axes.tolist():
            state[order[start : start + cell // stride % (size + 1)]] = True
        return self.works(state.tolist())

    def _spot_check(self, order: NodeIds, fails: Cells) -> None:
        # Most cells are inferred, and would be silently wrong if the claim of monotonicity were.
        cell = zlib.crc32(order.astype("<i4").tobytes()) % len(fails)
        table = fails.reshape(self.grid.shape)
        rises = any((np.diff(table, axis=axis) > 0).any() for axis in self.grid.by_size[:-2])
        if rises or self._works_in(order, cell) == fails[cell]:
            raise InputError("the structure function is not monotone, as a repair can fail it: leave out monotone=True")
