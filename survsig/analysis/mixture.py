"""The mean of some probabilities over the cases of a mixture, at one time or over several."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from survsig.components.mixture import Cases
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints

# From the values of some cases, and the row that each belongs to: ``[figure, case]``, none above 1 in size.
Evaluate: TypeAlias = Callable[[Sequence[Floats], Ints], Floats]

_MOST_AT_ONCE = 20_000
_LEAST_AT_ONCE = 256
_BATCH_CELLS = 2**21
# Cases lighter than the first are left out, if together they weigh less than the second times every figure.
_LIGHT = 1e-22
_NEGLIGIBLE = 1e-14


class _Row(NamedTuple):
    number: int
    cases: Cases
    weights: Floats


def mean_over_cases(cases_at: Callable[[int], Cases], rows: int, evaluate: Evaluate, width: int, job: Job) -> Floats:
    """``[figure, row]``, for one row or more. ``evaluate`` holds ``width`` numbers for each case.

    Rows with few cases are evaluated together, and a row with many in parts.
    """
    at_once = min(max(_BATCH_CELLS // max(width, 1), _LEAST_AT_ONCE), _MOST_AT_ONCE)
    means = []
    block: list[_Row] = []
    waiting = 0
    for row in job.track(range(rows), rows, "Integrating"):
        cases = cases_at(row)
        block.append(_Row(row, cases, cases.weights()))
        waiting += cases.count
        if waiting >= at_once or row == rows - 1:
            means.append(_means(block, evaluate, at_once))
            block, waiting = [], 0
    return np.hstack(means)


def _means(block: Sequence[_Row], evaluate: Evaluate, at_once: int) -> Floats:
    heavy = [np.flatnonzero(row.weights >= _LIGHT) for row in block]
    means = _weighted_sums(block, heavy, evaluate, at_once)
    needed = []
    for row, least in zip(block, abs(means).min(axis=0, initial=1), strict=True):
        light = np.flatnonzero((row.weights > 0) & (row.weights < _LIGHT))
        needed.append(light if row.weights[light].sum() > _NEGLIGIBLE * least else light[:0])
    if any(map(len, needed)):
        means += _weighted_sums(block, needed, evaluate, at_once)
    return means


def _weighted_sums(block: Sequence[_Row], chosen: Sequence[Ints], evaluate: Evaluate, at_once: int) -> Floats:
    """``[figure, place in the block]``, over the ``chosen`` cases of each row."""
    parts = []
    for batch in _batches(chosen, at_once):
        values = [block[place].cases.values(numbers) for place, numbers in batch]
        lengths = [len(numbers) for _, numbers in batch]
        rows = np.repeat([block[place].number for place, _ in batch], lengths)
        figures = evaluate([np.concatenate(own, axis=-1) for own in zip(*values, strict=True)], rows)
        start = 0
        for place, numbers in batch:
            parts.append((place, figures[:, start : start + len(numbers)] @ block[place].weights[numbers]))
            start += len(numbers)
    sums = np.zeros((len(parts[0][1]), len(block)))
    for place, part in parts:
        sums[:, place] += part
    return sums


def _batches(chosen: Sequence[Ints], at_once: int) -> Iterator[list[tuple[int, Ints]]]:
    """Each lists places in the block, with some of the cases chosen there."""
    batch: list[tuple[int, Ints]] = []
    size = 0
    for place, numbers in enumerate(chosen):
        for start in range(0, len(numbers), at_once):
            part = numbers[start : start + at_once]
            batch.append((place, part))
            size += len(part)
            if size >= at_once:
                yield batch
                batch, size = [], 0
    if batch:
        yield batch
