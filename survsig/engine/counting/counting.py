"""Count, for every number of working components of each type, the states in which a system works and fails."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.counting.shift_add import count_stage, scratch_cells
from survsig.engine.counting.table_layout import HIGH, LOW, Layout
from survsig.engine.counting.tiling import stages
from survsig.engine.runtime.job import REMEDY, Job
from survsig.engine.runtime.threads import thread_count
from survsig.util.arrays import Cells, Exact, Floats, NodeIds

# Counts reach 2 ** components, and a double ends near 2 ** 1024.
MOST_COMPONENTS_UNSCALED = 1000
_LARGEST_MODULUS = 2**62 - 1
_FEWER_TYPES = "use fewer types; reliability(system, ...) needs no signature"
# The counts of the two sinks, the tables made from them, and one temporary.
_TABLES_OF_RESULTS = 5


def require_table(sizes: Sequence[int], job: Job, tables: int = _TABLES_OF_RESULTS) -> None:
    cells = math.prod(size + 1 for size in sizes)
    shown = f"{cells:,}" if cells < 10**15 else f"10^{math.log10(cells):.0f}"
    what = f"the signature table of {len(sizes)} types and {shown} cells"
    job.require(8 * tables * cells, what, _FEWER_TYPES)


def watch_counting(component_types: Sequence[int], types: int, job: Job) -> Watch:
    """Stop a frontier search as soon as its diagram is too wide to be counted."""
    layout: Layout | None = None
    shape = [1] * types

    def watch(order: Sequence[int], levels: Sequence[NodeIds]) -> None:
        nonlocal layout
        shape[component_types[order[len(levels) - 1]]] += 1
        if job.allows(16 * len(levels[-1]) * math.prod(shape)):
            return
        layout = layout or Layout([component_types[component] for component in order], types)
        layout.extend(levels)
        # One layer, where counting holds two: the diagram may still shrink when equal nodes are merged.
        job.require(8 * layout.cells(len(levels)), *_counting_of(len(levels[-1]), types))

    return watch


def _counting_of(width: int, types: int) -> tuple[str, str]:
    return f"counting on a diagram {width:,} nodes wide", _FEWER_TYPES if types > 1 else REMEDY


def count_shares(diagram: BDD, component_types: Sequence[int], types: int, job: Job) -> tuple[Floats, Floats]:
    """For each cell, the share of its states in which the system works, and in which it fails."""
    return _Counter(diagram, component_types, types, job, both_sinks=True).shares()


def count_exactly(diagram: BDD, component_types: Sequence[int], types: int, job: Job) -> tuple[Exact, bool]:
    """For each cell the number of working states (True) or of failed ones (False), whichever is less work."""
    counter = _Counter(diagram, component_types, types, job, both_sinks=False)
    return counter.states(counter.kept_sink), counter.kept_sink == WORKS


class _Counter:
    """Passes over a diagram from its root. Each sink collects its own counts, so nothing is subtracted."""

    def __init__(self, diagram: BDD, component_types: Sequence[int], types: int, job: Job, both_sinks: bool) -> None:
        self._levels = diagram.levels
        self._job = job
        self._layout = Layout([component_types[c] for c in diagram.order], types, diagram.root)
        self._what = _counting_of(diagram.width, types)
        self._held = 3 * diagram.nbytes  # with its spans and its tiles
        job.require(self._held, *self._what)
        self._layout.extend(self._levels)
        self.kept_sink = WORKS if both_sinks else self._layout.drop_costlier_sink()
        self._stages = list(stages(self._levels, self._layout))
        self._cells = [1]
        for stage in self._stages:
            self._cells.append(int(stage.outputs[-1]) * self._layout.slice_cells(stage.stop))
        self._scratch_cells = max((scratch_cells(stage, self._layout) for stage in self._stages), default=0)
        self._buffer_cells = max(map(sum, pairwise(self._cells)), default=1)
        self._table_cells = math.prod(self._layout.shapes[-1])

    def _require(self, result_bytes: float, what: str, remedy: str) -> None:
        arrays = 8 * (self._buffer_cells + thread_count() * self._scratch_cells)
        self._job.require(self._held + arrays + result_bytes, what, remedy)

    def shares(self) -> tuple[Floats, Floats]:
        self._require(16 * self._table_cells, *self._what)
        tables = self._sweep(0, "Counting")
        total = tables[WORKS] + tables[FAILS]
        return tables[WORKS] / total, tables[FAILS] / total

    def states(self, sink: int) -> Exact:
        """Exact counts, from one pass for each 62 bits and the Chinese remainder theorem."""
        bound = math.prod(math.comb(size - 1, size // 2) for size in self._layout.shapes[-1])
        integer_bytes = 40 + bound.bit_length() / 7.5
        self._require(3 * integer_bytes * self._table_cells, "the table of exact counts", "use the floats")
        moduli = list(_coprime_moduli(bound))
        product = math.prod(moduli)
        counts = np.zeros(self._layout.table_shape, object)
        for done, modulus in enumerate(moduli):
            residues = self._sweep(modulus, f"Exact counts, pass {done + 1} of {len(moduli)}")[sink]
            others = product // modulus
            counts += residues.astype(object) * (others * pow(others, -1, modulus))
        counts %= product
        return counts

    def _sweep(self, modulus: int, label: str) -> list[Cells]:
        kind = np.int64 if modulus else np.float64
        normalised = not modulus and len(self._levels) > MOST_COMPONENTS_UNSCALED
        buffer = np.empty(self._buffer_cells, kind)
        scratch = np.empty((thread_count(), self._scratch_cells), kind)
        source = buffer[:1]
        places = np.zeros(len(self._layout.spans[0]), np.int64)
        source[0] = 1
        for index, stage in enumerate(self._job.track(self._stages, len(self._stages), label)):
            # Layers take turns at the two ends of one buffer.
            cells = self._cells[index + 1]
            target = buffer[:cells] if index % 2 else buffer[len(buffer) - cells :]
            places = count_stage(
                stage, self._levels, self._layout, source, places, target, scratch, modulus, normalised
            )
            source = target
        shape = self._layout.shapes[-1]
        tables = [np.zeros(shape, kind) for _ in (FAILS, WORKS)]
        slices = source.reshape(-1, *shape[1:])
        for table, span, place in zip(tables, self._layout.spans[-1], places, strict=True):
            slice_count = span[HIGH] - span[LOW]
            table[span[LOW] : span[HIGH]] = slices[place : place + slice_count]
        return [table.transpose(self._layout.axis_of_type) for table in tables]


def _coprime_moduli(bound: int) -> Iterator[int]:
    product = 1
    candidate = _LARGEST_MODULUS
    while product <= bound:
        if math.gcd(candidate, product) == 1:
            yield candidate
            product *= candidate
        candidate -= 1
