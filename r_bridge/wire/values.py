"""R's lists, data frames and matrices as Python values, and back."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from r_bridge.wire import systems
from r_bridge.wire.serial import INTEGER, LIST, NULL, RAW, TEXT, RValue
from r_bridge.wire.vectors import NA_INTEGER, texts, vector_from_r, vector_to_r
from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError, listing
from survsig.structure.system import System

# For each class of R list, what to make of its named entries.
Readers = Mapping[str, Callable[[dict[str, Any]], Any]]


@dataclass(frozen=True)
class Classed:
    """A named list with a class."""

    name: str
    entries: Mapping[str, Any]


class Survival(Lifetimes):
    """From a Surv object. ``places`` says where the failures and then the censored times stood in it."""

    places: Any


def from_r(value: RValue, readers: Readers = systems.READERS) -> Any:
    """A vector is always an array, even of one entry; with names, a Series."""
    import pandas as pd

    classes = value.texts("class")
    names = value.texts("names")
    if value.kind == NULL:
        return None
    if "data.frame" in classes:
        return _frame_from_r(value, readers)
    if "Surv" in classes:
        return _survival(value)
    if value.kind == LIST:
        entries = [from_r(entry, readers) for entry in value.data]
        if not any(names) and (entries or "names" not in value.attributes):
            return entries
        if not all(names) or len(set(names)) < len(names):
            raise InputError(f"a list has the names {listing(names)}: name each entry differently, or name none")
        reader = next((readers[name] for name in classes if name in readers), dict)
        return reader(dict(zip(names, entries, strict=True)))
    vector = vector_from_r(value)
    if "dim" not in value.attributes:
        return pd.Series(vector, names, vector.dtype) if names else vector
    array = np.asarray(vector).reshape(value.attributes["dim"].data, order="F")
    if "dimnames" not in value.attributes or array.ndim > 2:
        return array
    return (pd.Series if array.ndim == 1 else pd.DataFrame)(array, *(a.data for a in value.attributes["dimnames"].data))


def _frame_from_r(value: RValue, readers: Readers) -> Any:
    import pandas as pd

    rows = value.attributes["row.names"]
    names = value.texts("names")
    if rows.kind == TEXT or (len(rows.data) and rows.data[0] != NA_INTEGER):
        index = pd.Index(rows.data) if rows.kind == TEXT else pd.Index(rows.data.astype(np.int64) - 1)
    else:
        index = pd.RangeIndex(abs(rows.data[1]) if len(rows.data) else 0)
    columns = {}
    for place, (name, column) in enumerate(zip(names, value.data, strict=True)):
        if len(column.data) != len(index) or "data.frame" in column.texts("class"):
            raise InputError(f"the column {name!r} is a matrix or a table of its own: give each part a column")
        if column.kind == LIST:
            columns[place] = pd.Series([from_r(entry, readers) for entry in column.data], index, object)
        else:
            vector = vector_from_r(column)
            columns[place] = pd.Series(vector, index, vector.dtype)
    return pd.DataFrame(columns, index).set_axis(names, axis=1)


def _survival(value: RValue) -> Survival:
    if (kind := "".join(value.texts("type"))) != "right":
        raise InputError(f"the Surv object is of type {kind!r}, and only right censoring is supported")
    times, status = value.data.reshape(2, -1)
    if len(wrong := np.flatnonzero(~(times >= 0) | np.isnan(status))):
        raise InputError(f"entry {wrong[0] + 1} of the Surv object is NA or negative: correct it or leave it out")
    data = Survival(times[status == 1], times[status == 0])
    data.places = np.lexsort((times, status == 0))
    return data


def to_r(given: Any) -> RValue:
    """A list of plain values of one kind is a vector, and any other a list."""
    import pandas as pd

    if given is None or isinstance(given, RValue):
        return given or RValue(NULL)
    if given is np.ma.masked:
        given = pd.NA
    if isinstance(given, bytes | bytearray):
        return RValue(RAW, np.frombuffer(given, np.uint8))
    if isinstance(given, System) or ("igraph" in sys.modules and isinstance(given, sys.modules["igraph"].Graph)):
        given = Classed(*systems.record_of(given))
    if isinstance(given, Classed):
        return _with(to_r(given.entries), {"class": texts(given.name)})
    if isinstance(given, Lifetimes):
        status = np.repeat([1.0, 0.0], [len(given.failures), len(given.censored)])
        matrix = to_r(np.column_stack([np.append(given.failures, given.censored), status]))
        labels = to_r([None, ["time", "status"]])
        return _with(matrix, {"dimnames": labels, "type": texts("right"), "class": texts("Surv")})
    if isinstance(given, pd.DataFrame):
        return _frame_to_r(given)
    if isinstance(given, Mapping):
        return RValue(LIST, [to_r(entry) for entry in given.values()], {"names": texts(*map(str, given))})
    if isinstance(given, pd.Series):
        is_plain = isinstance(given.index, pd.RangeIndex)
        return _with(_column(given), {} if is_plain else {"names": texts(*map(str, given.index))})
    if isinstance(given, np.ndarray) and given.ndim != 1:
        return _with(to_r(given.ravel("F")), {"dim": RValue(INTEGER, given.shape)} if given.ndim else {})
    is_flat = isinstance(given, list | tuple | range | np.ndarray | pd.api.extensions.ExtensionArray)
    entries = given if is_flat else [given]
    if given is pd.NA:
        entries = pd.array([None], "boolean")
    if (vector := vector_to_r(entries)) is not None:
        return vector
    if not is_flat:
        raise InputError(f"a {type(given).__name__} cannot cross to R: give plain values, arrays, tables or systems")
    return RValue(LIST, [to_r(entry) for entry in given])


def _with(value: RValue, attributes: dict[str, RValue]) -> RValue:
    return RValue(value.kind, value.data, value.attributes | attributes)


def _column(column: Any) -> RValue:
    return to_r(column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array)


def _frame_to_r(frame: Any) -> RValue:
    """Python counts rows from 0, and R from 1."""
    index = frame.index
    if index.has_duplicates or index.nlevels > 1:
        raise InputError("R needs one name for each row, all different: use reset_index()")
    if index.dtype.kind == "i" and np.array_equal(index, np.arange(len(index))):
        rows = RValue(INTEGER, [NA_INTEGER, -len(index)] if len(index) else [])
    elif index.dtype.kind == "i" and abs(index).max() < 2**31 - 2:
        rows = RValue(INTEGER, index + 1)
    else:
        rows = texts(*map(str, index)) if len(index) else RValue(INTEGER, [])
    attributes = {"names": texts(*map(str, frame.columns)), "row.names": rows, "class": texts("data.frame")}
    return RValue(LIST, [_column(column) for _, column in frame.items()], attributes)
