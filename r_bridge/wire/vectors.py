"""R's atomic vectors as numpy and pandas arrays, and back."""

import datetime
import numbers
from fractions import Fraction
from typing import Any

import numpy as np

from r_bridge.wire.serial import DOUBLE, INTEGER, LOGICAL, RAW, TEXT, RValue
from survsig.errors import InputError, listing
from survsig.signature.cells import fraction_text

NA_INTEGER = -(2**31)
_NA_DOUBLE = np.array([0x7FF80000000007A2], np.uint64).view(np.float64)[0]
_MOST_EXACT = 2**53
_EPOCH = datetime.date(1970, 1, 1)
_HARMLESS_CLASSES = {"AsIs", "table", "matrix", "array", "numeric"}


def texts(*entries: str) -> RValue:
    return RValue(TEXT, list(entries))


def vector_from_r(value: RValue) -> Any:
    """Flat, and without names. A double's NA is a NaN that goes back as NA."""
    import pandas as pd

    data = value.data
    classes = set(value.texts("class")) - _HARMLESS_CLASSES
    if "factor" in classes:
        if None in (levels := value.texts("levels")):
            raise InputError("a factor with NA as a level cannot cross from R: give that level a name")
        return pd.Categorical.from_codes(
            np.where(data == NA_INTEGER, 0, data) - 1, pd.Index(levels), "ordered" in classes
        )
    if classes & {"Date", "POSIXct"}:
        moments = np.where(data == NA_INTEGER, np.nan, data) if value.kind == INTEGER else data
        if "Date" in classes:
            return np.array([None if day != day else _EPOCH + datetime.timedelta(day // 1) for day in moments], object)
        stamps = pd.to_datetime(np.round(moments * 1e6), unit="us", utc=True)
        return stamps.tz_convert("".join(value.texts("tzone")[:1]) or "UTC").array
    if classes:
        raise InputError(
            f"an R vector of class {listing(sorted(classes))} cannot cross: convert it, as with as.numeric()"
        )
    if value.kind == TEXT:
        return np.array(data, object)
    if value.kind == RAW:
        return data.tobytes()
    if value.kind == DOUBLE:
        return data
    plain = data.astype(bool if value.kind == LOGICAL else np.int64)
    is_missing = data == NA_INTEGER
    if not is_missing.any():
        return plain
    return (pd.arrays.BooleanArray if value.kind == LOGICAL else pd.arrays.IntegerArray)(plain, is_missing)


def vector_to_r(entries: Any) -> RValue | None:
    """From a flat array or list; None if the entries are not all of one kind that an R vector holds."""
    import pandas as pd

    dtype = getattr(entries, "dtype", None)
    if np.ma.isMaskedArray(entries):
        return _from_masked(entries)
    if isinstance(dtype, pd.CategoricalDtype):
        codes = np.asarray(entries.codes, np.int64)
        classes = ["ordered"] * bool(dtype.ordered) + ["factor"]
        attributes = {"levels": texts(*map(str, dtype.categories)), "class": texts(*classes)}
        return RValue(INTEGER, np.where(codes < 0, NA_INTEGER, codes + 1), attributes)
    if dtype is not None and dtype.kind == "M":
        stamps = pd.DatetimeIndex(entries)
        seconds = (stamps - pd.Timestamp(0, tz=stamps.tz and "UTC")).total_seconds().to_numpy()
        attributes = {"class": texts("POSIXct", "POSIXt"), "tzone": texts(str(stamps.tz or "UTC"))}
        return RValue(DOUBLE, np.where(stamps.isna(), _NA_DOUBLE, seconds), attributes)
    if dtype is not None and dtype.kind in "biuf":
        is_missing = np.zeros(len(entries), bool) if isinstance(entries, np.ndarray) else np.asarray(entries.isna())
        known = entries if not is_missing.any() else entries[~is_missing]
        return _numbers(np.asarray(known), dtype.kind, is_missing)
    return _from_objects(list(entries), dtype is not None)


def _from_masked(entries: Any) -> RValue | None:
    if entries.dtype.kind in "biuf":
        return _numbers(entries.compressed(), entries.dtype.kind, np.ma.getmaskarray(entries))
    if entries.dtype.kind in "mM":
        return vector_to_r(entries.filled(entries.dtype.type("NaT")))
    return _from_objects(entries.tolist(), True)


def _from_objects(entries: list[Any], is_array: bool) -> RValue | None:
    import pandas as pd

    if all(type(entry) is str for entry in entries) and (entries or is_array):
        return RValue(TEXT, entries)
    gaps = [entry is None or entry is pd.NA or entry is np.ma.masked for entry in entries]
    if any(isinstance(entry, str) for entry in entries):  # among texts, pandas marks a gap with NaN
        gaps = [gap or (isinstance(entry, float) and entry != entry) for gap, entry in zip(gaps, entries, strict=True)]
    known = [entry for entry, gap in zip(entries, gaps, strict=True) if not gap]
    is_missing = np.array(gaps, bool)

    def all_are(kind: Any) -> bool:
        return all(isinstance(entry, kind) for entry in known)

    if not known and not is_array:
        return None
    if all_are(str) or (all_are(Fraction | int) and not all_are(int)):
        written = iter(str(entry) if isinstance(entry, str) else fraction_text(entry) for entry in known)
        return RValue(TEXT, [None if gap else next(written) for gap in gaps])
    if all(type(entry) is datetime.date for entry in known):
        days = _numbers(np.array([(entry - _EPOCH).days for entry in known]), "f", is_missing)
        return RValue(DOUBLE, days.data, {"class": texts("Date")})
    if all_are(bool | np.bool_):
        return _numbers(np.array(known), "b", is_missing)
    if all_are(numbers.Integral | float | np.floating):
        _require_exact([entry for entry in known if isinstance(entry, numbers.Integral)])
        return _numbers(np.array(known), "i" if all_are(numbers.Integral) else "f", is_missing)
    return None


def _numbers(known: Any, kind: str, is_missing: Any) -> RValue:
    """Whole numbers past R's integers become doubles."""
    if kind in "iu" and len(known):
        ends = [known.min(), known.max()]
        _require_exact(ends)
        kind = "f" if max(abs(int(end)) for end in ends) >= 2**31 else kind
    data = np.full(len(is_missing), _NA_DOUBLE if kind == "f" else NA_INTEGER)
    data[~is_missing] = known
    return RValue({"f": DOUBLE, "b": LOGICAL}.get(kind, INTEGER), data)


def _require_exact(whole_numbers: list[Any]) -> None:
    if any(abs(int(number)) > _MOST_EXACT for number in whole_numbers):
        raise InputError("R's numbers cannot hold a whole number past 2^53 exactly: send it as text, or as a float")
