"""Number the distinct rows of an array in order of first appearance."""

import numpy as np

from survsig.arrays import Ints, NodeIds
from survsig.engine.jit import Kernel, helper

UNNUMBERED = -1
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def number_rows(rows: Ints, numbers: NodeIds, first: int) -> Ints:
    """Give equal rows equal numbers from ``first`` up, and return one row for each number.

    Only rows whose entry in ``numbers`` is ``UNNUMBERED`` take part. ``rows`` is overwritten.
    """
    bits = max(2 * len(rows) - 1, 1).bit_length()
    table = np.full(1 << bits, UNNUMBERED, np.int32)
    count = _number_rows.for_work(3 * rows.size)(rows, numbers, first, table, bits)
    return rows[:count]


@helper
def _same(rows: Ints, one: int, other: int) -> bool:
    difference = 0
    for word in range(rows.shape[1]):
        difference |= rows[one, word] ^ rows[other, word]
    return difference == 0


@Kernel
def _number_rows(rows: Ints, numbers: NodeIds, first: int, table: NodeIds, bits: int) -> int:
    count = 0
    for row in range(len(rows)):
        if numbers[row] != UNNUMBERED:
            continue
        mixed = np.uint64(0)
        for word in range(rows.shape[1]):
            mixed = (mixed ^ (mixed >> np.uint64(32)) ^ np.uint64(rows[row, word])) * _MIXER
        place = np.int64(mixed >> np.uint64(64 - bits))
        while table[place] != UNNUMBERED and not _same(rows, table[place], row):
            place = (place + 1) & (len(table) - 1)
        if table[place] == UNNUMBERED:
            for word in range(rows.shape[1]):
                rows[count, word] = rows[row, word]
            table[place] = count
            count += 1
        numbers[row] = first + table[place]
    return count
