"""Results as CSV text. Floats are written with every digit that they have."""

import csv
import io
from collections.abc import Mapping

from survsig.analysis.curve import Curve
from survsig.arrays import Cells
from survsig.signature.cells import fraction_text
from survsig.signature.survival import SurvivalSignature


def signature_csv(signature: SurvivalSignature, fractions: bool, failure: bool) -> str:
    return _csv(signature._columns(fractions, failure))


def curve_csv(curve: Curve) -> str:
    return _csv({**curve._columns(), "density": curve.density, "hazard": curve.hazard})


def _csv(columns: Mapping[str, Cells]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    cells = (map(fraction_text, column) if column.dtype == object else column.tolist() for column in columns.values())
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()
