"""A system's sweep, packed with what a worker needs to run blocks of replications."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsig.engine.runtime.job import Job
from survsig.engine.sampling.grid import Grid, Steps, Sweep
from survsig.engine.sampling.shuffles import random_orders
from survsig.engine.sampling.tally import Tally
from survsig.errors import SurvsigError
from survsig.structure.system import System
from survsig.util.arrays import NodeIds
from survsig.version import __version__

_NUMBERS_IN_A_BLOCK = 2**21
_FROM_THE_SYSTEM = "_raised_in_a_block"


@dataclass(frozen=True, eq=False)
class Sampler:
    grid: Grid
    members: NodeIds
    sweep: Sweep
    is_dual: bool
    version: str = __version__

    @property
    def is_monotone(self) -> bool:
        return self.sweep.is_monotone

    @property
    def largest_block(self) -> int:
        numbers_each = len(self.members) + len(self.grid.planes) + self.sweep.dense_cells
        return max(_NUMBERS_IN_A_BLOCK // numbers_each, 1)

    def replications(self, seed: int, first: int, count: int) -> Steps:
        orders = random_orders(self.grid, self.members, seed, first, count)
        if not self.is_dual:
            return self.sweep(orders)
        # What works last in the dual fails last in the original.
        spans = sorted(self.grid.axes.tolist())
        backwards = np.concatenate([np.arange(start, start + size)[::-1] for start, size, _ in spans])
        return self.grid.of_dual(self.sweep(np.ascontiguousarray(orders[:, backwards])))


def run_block(sampler: Sampler, seed: int, first: int, count: int, keep: bool) -> tuple[Tally, float]:
    """What a worker does, and the seconds that it took."""
    if sampler.version != __version__:
        raise SurvsigError(f"a worker has survsig {__version__} and the caller {sampler.version}: install one version")
    start = time.perf_counter()
    try:
        replications = sampler.replications(seed, first, count)
    except Exception as error:
        vars(error)[_FROM_THE_SYSTEM] = True
        raise
    return Tally.of(sampler.grid, replications, keep), time.perf_counter() - start


def is_from_the_system(error: BaseException) -> bool:
    """Whether a block itself raised this, as a user's function may, and not the executor that ran it."""
    return isinstance(error, SurvsigError) or hasattr(error, _FROM_THE_SYSTEM)


def sampler_of(system: System, job: Job, types: Sequence[str] = (), order: Sequence[int] = ()) -> Sampler:
    """The table's axes are the ``types``, and each type's shuffle starts from this ``order`` of the components.

    By default both are in the system's own order.
    """
    inner = system._unwrapped
    types = types or system._type_names
    order = order or range(len(system._component_types))
    grid = Grid(tuple(len(system.types[name]) for name in types))
    axes = [types.index(name) for name in system._type_names]
    by_type = sorted(order, key=lambda component: axes[system._component_types[component]])
    members = np.array([inner.numbers[component] for component in by_type], np.int32)
    working = sorted(number for number, works in inner.fixed.items() if works)
    sweep = inner.base.logic.sweep(grid, inner.base.components, working, job)
    return Sampler(grid, members, sweep, inner.is_dual)
