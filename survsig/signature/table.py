"""ReliabilityTheory's table: a column for each type, the first changing slowest, and then the probability."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.engine.counting.counting import require_table
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.util.arrays import Cells, Ints

if TYPE_CHECKING:
    import pandas as pd

PROBABILITY = "Probability"
FAILURE = "FailureProbability"
LOWER = "Lower"
UPPER = "Upper"
# For the pessimistic and the optimistic end of a bounded signature, the columns that stand for those two.
BOUNDS = ({PROBABILITY: LOWER, FAILURE: "FailureUpper"}, {PROBABILITY: UPPER, FAILURE: "FailureLower"})
SAMPLES = "Samples"
OF_SAMPLING = ("StandardError", LOWER, UPPER, SAMPLES)
_ROW_NUMBERS = re.compile(r"|Unnamed: \d+")


def to_columns(types: Sequence[str], tables: Mapping[str, Cells], rows: slice = slice(None)) -> dict[str, Cells]:
    if clash := {FAILURE, *tables}.intersection(types):
        raise InputError(f"the table has a column {listing(clash)} of its own: give the type another name")
    shape = next(iter(tables.values())).shape
    counts = np.unravel_index(np.arange(*rows.indices(math.prod(shape))), shape)
    return {
        **dict(zip(types, counts, strict=True)),
        **{name: table[counts] for name, table in tables.items()},
    }


def frames_of_ends(frame: "pd.DataFrame") -> list["pd.DataFrame"]:
    """The table itself, or one for each end if it holds bounds."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"the table is a {type(frame).__name__}: give a pandas DataFrame")
    if frame.columns.has_duplicates:
        raise InputError(f"the table has more than one column {listing(frame.columns[frame.columns.duplicated()])}")
    if PROBABILITY in frame.columns or not {LOWER, UPPER} <= set(frame.columns):
        return [frame]
    return [
        frame.drop(columns=list(other.values()), errors="ignore").rename(columns={own[key]: key for key in own})
        for own, other in (BOUNDS, BOUNDS[::-1])
    ]


def is_sampled(frame: "pd.DataFrame") -> bool:
    return {PROBABILITY, OF_SAMPLING[0]} <= set(frame.columns)


def sample_count(frame: "pd.DataFrame") -> int:
    import pandas as pd

    counts = pd.to_numeric(frame[SAMPLES], errors="coerce").unique().tolist() if SAMPLES in frame.columns else []
    if len(counts) != 1 or not (1 <= counts[0] < 2**53 and counts[0] % 1 == 0):
        raise InputError(f"a table of estimates needs the column {SAMPLES!r}, with the same whole number in every row")
    return int(counts[0])


def known_cells(frame: "pd.DataFrame", sizes: Mapping[str, int]) -> list[Cells]:
    """The lower and the upper table, with None in every cell that has no row."""
    ends = [end.rename(columns=str) for end in frames_of_ends(frame)]
    missing = [name for name in (*sizes, PROBABILITY) if name not in ends[0].columns]
    if missing:
        raise InputError(f"the table has no column {listing(missing)}: its columns are {listing(frame.columns)}")
    extra = [name for name in ends[0].columns if name not in (*sizes, PROBABILITY) and not _ROW_NUMBERS.fullmatch(name)]
    if extra:
        raise InputError(f"the table has the column {listing(extra)}, which is no type in sizes: add it or drop it")
    counts = np.array([_whole_numbers(ends[0][name]) for name in sizes])
    for (name, size), column in zip(sizes.items(), counts, strict=True):
        if column.max(initial=0) > size:
            raise InputError(f"a row has {name}={column.max()}, but there are only {size}: check the sizes")
    repeated = frame.index[ends[0].duplicated(list(sizes))]
    if len(repeated):
        raise InputError(f"row {repeated[0]} is for the same cell as an earlier one: give each cell once")
    require_table(list(sizes.values()), Job())
    tables = [np.full([size + 1 for size in sizes.values()], None) for _ in BOUNDS]
    for cells, end in zip(tables, (ends[0], ends[-1]), strict=True):
        cells[(-1,) * len(sizes)] = 1
        cells[(0,) * len(sizes)] = 0
        given = end[PROBABILITY]
        cells[tuple(counts)] = np.where(given.isna(), np.array(None), given.to_numpy(object))
    return tables


def from_frame(frame: "pd.DataFrame") -> tuple[list[Any], Cells, Cells | None]:
    """The types, the values and any failure probabilities. The rows may come in any order."""
    types = [
        name for name in frame.columns if name not in (PROBABILITY, FAILURE) and not _ROW_NUMBERS.fullmatch(str(name))
    ]
    if PROBABILITY not in frame.columns or not types or frame.empty:
        raise InputError(
            f"the table needs rows, a column for each type and a column {PROBABILITY!r}, "
            f"and has {len(frame)} rows and the columns {listing(frame.columns)}"
        )
    counts = np.array([_whole_numbers(frame[name]) for name in types])
    shape = (counts.max(axis=1) + 1).tolist()
    order = np.lexsort(counts[::-1])
    every_cell = itertools.product(*map(range, shape))
    for found, wanted in itertools.zip_longest(map(tuple, counts.T[order].tolist()), every_cell):
        if found != wanted:
            is_repeat = wanted is None or (found is not None and found < wanted)
            cell = ", ".join(
                f"{name}={count}" for name, count in zip(types, found if is_repeat else wanted, strict=True)
            )
            raise InputError(f"the table has {'two rows' if is_repeat else 'no row'} for {cell}: give every row once")
    failure = frame[FAILURE].to_numpy()[order].reshape(shape) if FAILURE in frame.columns else None
    return types, frame[PROBABILITY].to_numpy()[order].reshape(shape), failure


def _whole_numbers(column: "pd.Series[Any]") -> Ints:
    import pandas as pd

    counts = pd.to_numeric(column.astype(object), errors="coerce").to_numpy(float, na_value=np.nan)
    is_count = (counts >= 0) & (counts < 2**20) & (counts == np.floor(counts))
    wrong = np.flatnonzero(~is_count)
    if len(wrong):
        raise InputError(
            f"column {column.name!r} has {column.iloc[wrong[0]]} in row {column.index[wrong[0]]}: "
            "a type's column holds how many of its components work"
        )
    return counts.astype(np.int64)
