"""Results as CSV text. Floats are written with every digit that they have."""

import csv
import io
from collections.abc import Iterator, Mapping

from survsig.analysis.curve import Curve
from survsig.arrays import Cells
from survsig.signature.cells import fraction_text
from survsig.signature.survival import SurvivalSignature
from survsig.signature.table import to_columns

_ROWS_AT_ONCE = 100_000


def signature_csv(signature: SurvivalSignature, fractions: bool, failure: bool) -> Iterator[str]:
    """In pieces, since a table may have tens of millions of rows."""
    tables = signature._tables(fractions, failure)
    for start in range(0, next(iter(tables.values())).size, _ROWS_AT_ONCE):
        yield _csv(to_columns(signature.types, tables, slice(start, start + _ROWS_AT_ONCE)), header=not start)


def curve_csv(curve: Curve) -> str:
    return _csv({**curve._columns(), "density": curve.density, "hazard": curve.hazard})


def _csv(columns: Mapping[str, Cells], header: bool = True) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(columns)
    cells = (map(fraction_text, column) if column.dtype == object else column.tolist() for column in columns.values())
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()
