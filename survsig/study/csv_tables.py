"""Results as CSV text. Floats are written with every digit that they have."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from survsig.signature.cells import fraction_text
from survsig.signature.survival import SurvivalSignature
from survsig.signature.table import to_columns
from survsig.util.arrays import Cells

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_ONCE = 100_000


def signature_csv(signature: SurvivalSignature, fractions: bool, failure: bool) -> Iterator[str]:
    """In pieces, since a table may have tens of millions of rows."""
    tables = signature._tables(fractions, failure)
    for start in range(0, next(iter(tables.values())).size, _ROWS_AT_ONCE):
        yield _csv(to_columns(signature.types, tables, slice(start, start + _ROWS_AT_ONCE)), header=not start)


def frame_csv(frame: "pd.DataFrame") -> str:
    return _csv({str(name): column.to_numpy() for name, column in frame.items()})


def _written(entry: object) -> object:
    if isinstance(entry, str):
        return _as_text(entry)
    return fraction_text(entry) if isinstance(entry, int | Fraction) and not isinstance(entry, bool) else entry


def _as_text(name: str) -> str:
    """A spreadsheet would run a name such as =1+1 as a formula."""
    return f"'{name}" if re.match(r"\s*[-+=@]", name) and not re.fullmatch(r"-[0-9]+", name) else name


def _csv(columns: Mapping[str, Cells], header: bool = True) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(map(_as_text, columns))
    cells = (map(_written, column) if column.dtype == object else column.tolist() for column in columns.values())
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()
