"""DataFrames, Series, arrays and dicts of columns, turned into the text that a file would hold."""

import datetime
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from survsig.errors import InputError
from survsig.io.lifetimes.table import Column, Table
from survsig.io.tables.delimited import plain
from survsig.io.tables.numerals import Typed
from survsig.util.names import distinct_names, is_collection


def frame_table(source: Any) -> Table:
    """Rows are counted from 1. An index is a column too, unless it only counts the rows from 0."""
    import pandas as pd

    frame = _as_frame(source)
    headings = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    series = [frame.iloc[:, place] for place in range(frame.shape[1])]
    if any(frame.index.names) or not frame.index.equals(pd.RangeIndex(len(frame))):
        for level, name in reversed(list(enumerate(frame.index.names))):
            heading = str(name) if name is not None else "index" if level == 0 else f"index {level}"
            if heading not in headings:
                headings.insert(0, heading)
                series.insert(0, frame.index.get_level_values(level))
    names = distinct_names((plain(own) or f"Unnamed: {place}" for place, own in enumerate(headings)), "column")
    columns = {name: Column(name, _cells(own)) for name, own in zip(names, series, strict=True)}
    table = Table(columns, range(1, len(frame) + 1))
    filled = np.flatnonzero(frame.notna().any(axis=1)).tolist()
    if not filled:
        raise InputError("it has no rows")
    # An empty row of a wide table is a spacer. In a lone column it is a missing time, which is reported.
    return table if len(filled) == len(frame) or frame.shape[1] == 1 else table.rows(filled)


def _as_frame(source: Any) -> Any:
    import pandas as pd

    if hasattr(source, "to_pandas"):
        source = source.to_pandas()
    if hasattr(source, "read") or not is_collection(source):
        raise InputError(f"{source!r:.60} is not the path of a file, a DataFrame or a dict of columns")
    if isinstance(source, Mapping):
        for name, own in source.items():
            if not is_collection(own):
                raise InputError(f"the column {name!r} is {own!r:.40}: give a list, with an entry for each row")
    try:
        if isinstance(source, Mapping) and not all(isinstance(own, pd.Series) for own in source.values()):
            # Lists of failures and of survivors differ in length.
            return pd.DataFrame({name: pd.Series(list(own), dtype=object) for name, own in source.items()})
        return pd.DataFrame(source)
    except (TypeError, ValueError) as error:
        raise InputError(f"it cannot be made into a table ({error}): give a DataFrame") from None


def _cells(series: Any) -> list[str]:
    # As a double, the single 0.1 would be 0.10000000149.
    values = series.to_numpy() if series.dtype == np.float32 else series.tolist()
    return ["" if is_absent else as_cell(value) for value, is_absent in zip(values, series.isna(), strict=True)]


def as_cell(value: object) -> str:
    if isinstance(value, str):
        return plain(value)
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.seconds, 60)
        return f"{value.days} days {minutes // 60}:{minutes % 60:02}:{seconds:02}.{value.microseconds:06}"
    if isinstance(value, float | numbers.Number) and not isinstance(value, bool):
        text = str(value).removesuffix(".0")
        return Typed(text) if text[-1].isdigit() else text
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{', '.join(map(str, value))}]"
    return str(value)
