"""The test data of a model in a study file."""

import datetime
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from survsig.components.lifetimes import Lifetimes, _failure_flags, look_like_flags
from survsig.errors import InputError, SurvsigWarning, warn
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.read import Reading, described_lifetimes
from survsig.study.schema import Sources, StudyTable
from survsig.util.arrays import Floats
from survsig.util.files import naming_the_file

# Each way of writing data in the study itself, by its first key.
_INLINE_KEYS = {
    "failures": ("failures", "censored", "failure_counts", "censored_counts"),
    "times": ("times", "flags", "failed", "counts", "entry", "cutoff"),
    "lower": ("lower", "upper", "counts", "entry", "cutoff"),
}
# The keys of a model's table that give its data.
DATA_KEYS = ("data", *dict.fromkeys(key for keys in _INLINE_KEYS.values() for key in keys))
_NAME, _CODES = (str, int), (str, int, float, bool, list)
_VALUE = (*_NAME, float, datetime.date, datetime.datetime)
_FILE_KEYS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("time", "lower", "upper", "failure_times", "censored_times"), _NAME),
    **dict.fromkeys(("failure_counts", "censored_counts", "at_risk", "remaining"), _NAME),
    **dict.fromkeys(("status", "count", "gaps", "inspections"), (*_NAME, bool)),
    **dict.fromkeys(("failed", "censored", "left_censored", "interval_censored"), _CODES),
    **dict.fromkeys(("start", "entry", "cutoff"), _VALUE),
    **dict.fromkeys(("end", "ignore"), (*_NAME, list)),
    **dict.fromkeys(("header", "day_first", "summaries"), (bool,)),
    **dict.fromkeys(("unit", "written_in", "decimal", "sheet", "encoding"), (str,)),
    "as_of": (*_VALUE, bool),
    "where": (dict,),
}


def read_data(table: StudyTable, sources: Sources, may_lack: bool) -> Lifetimes:
    given = [key for key in DATA_KEYS if key in table]
    if not given and not may_lack:
        raise InputError(f'{table.name} has no test data: give data = "FILE", or failures = [...]')
    if "data" not in table:
        return _inline_data(table, given)
    for key in given[1:]:
        table.one_of("data", key)
    return _file_data(table, sources)


def _file_data(table: StudyTable, sources: Sources) -> Lifetimes:
    file, options = table.get("data", str, dict), {}
    if isinstance(file, dict):
        table.table("data").allow("file", *_FILE_KEYS)
        file, options = table.table("data").get("file", str), table.table("data").present(_FILE_KEYS)
    unit = options.pop("unit", sources.time_unit)
    part = table.name.rpartition(".")[2]
    read = partial(described_lifetimes, sources.found(file), Options(**options, unit=unit), part)
    reading = _with_advice_in_toml(read, table, file)
    if reading.uses_dates and unit is None:
        raise InputError(
            f"{file} gives lives between dates, and the study does not say what its times are in: begin it with a line "
            'such as time_unit = "days"'
        )
    sources.note(file, reading.description, None if unit == sources.time_unit is not None else reading.unit)
    return reading.data


def _with_advice_in_toml(read: Callable[[], Reading], table: StudyTable, file: str) -> Reading:
    """The reader's questions name Python's keywords, which are keys of ``data`` here."""

    def reworded(message: object) -> str:
        text = re.sub(r"\bunit=", "the study's time_unit", str(message))
        text = re.sub(r"=(True|False)\b", lambda match: match[0].lower(), text)
        text = re.sub(r"(where=\{'[^']*'): ", r"\1 = ", text)
        place = f' (options go in {table.path("data")} = {{ file = "{file}", ... }})'
        return text + place if re.search(r"\w=", text) else text

    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return read()
    except InputError as error:
        raise type(error)(reworded(error)) from None
    finally:
        for own in caught:
            if own.category is SurvsigWarning:
                warn(reworded(own.message if file in str(own.message) else f"{file}: {own.message}"))
            else:
                warnings.warn_explicit(own.message, own.category, own.filename, own.lineno)


def _inline_data(table: StudyTable, given: list[str]) -> Lifetimes:
    form = next((form for form, keys in _INLINE_KEYS.items() if set(given) <= set(keys)), None)
    if form is None:
        raise InputError(
            f"{table.name} mixes the keys {', '.join(given)}: give failures and censored; or times, flags and failed; "
            "or lower and upper. entry, cutoff and counts go with the last two"
        )
    lists: dict[str, Any] = {key: _ages(table, key) for key in given if key not in ("flags", "failed")}
    for key in {"failures": (), "times": ("times",), "lower": ("lower", "upper")}[form]:
        table.get(key, list)
    if form == "failures":
        _refuse_flags(table, lists)
    flags = table.get("flags", list) if "flags" in table or "failed" in table else None
    failed = table.get("failed", *_CODES, default=None)
    with naming_the_file(table.name):
        if form == "failures":
            return Lifetimes(**lists)
        if form == "times":
            times = np.array(lists.pop("times"))
            lists |= {"lower": times, "upper": times if flags is None else _ends(times, flags, failed)}
        return Lifetimes.from_intervals(**lists)


def _ages(table: StudyTable, key: str) -> list[float]:
    """TOML writes an end that is not known as inf, and one age may stand for all units."""
    if key in ("entry", "cutoff") and not isinstance(table.entry(key), list):
        return [table.number(key)]
    listed = StudyTable(dict(enumerate(table.get(key, list))), table.path(key))
    may_be_open = key in ("upper", "cutoff")
    return [np.inf if may_be_open and listed.entry(place) == np.inf else listed.number(place) for place in listed]


def _ends(times: Floats, flags: list[object], failed: object) -> Floats:
    try:
        return np.where(_failure_flags(flags, failed, len(times)), times, np.inf)
    except InputError as error:
        raise InputError(str(error).replace("Lifetimes.from_intervals", "lower and upper")) from None


def _refuse_flags(table: StudyTable, lists: dict[str, list[float]]) -> None:
    failures, censored = np.array(lists.get("failures", [])), np.array(lists.get("censored", []))
    if "censored_counts" not in lists and look_like_flags(failures, censored):
        raise InputError(
            f"{table.path('censored')} has one entry for each failure, and they look like flags, not times. If they "
            "are, rename failures to times and censored to flags, and say which flag means failure, as in failed = 0. "
            f"If they are times, add censored_counts = {[1] * len(censored)}"
        )
