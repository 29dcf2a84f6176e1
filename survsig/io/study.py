"""Read a study file: a system, its models and the times of interest. docs/files.md describes the format."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from survsig.analysis.reliability import DEFAULT_TIME_COUNT
from survsig.arrays import Floats
from survsig.checks import checked_times
from survsig.errors import InputError
from survsig.files import PathLike, as_path, naming_the_file, read_text
from survsig.io.study_models import read_model
from survsig.io.study_table import StudyTable
from survsig.io.systems import read_system
from survsig.structure.system import System

VERSION = 1
_MOST_TIMES = 1_000_000
_NETWORK_KEYS = {"terminals": (list, str), "failing": (str,), "types": (dict, str), "simplify": (bool,)}
_FILE_KEYS = {
    "directed": (bool,),
    "header": (bool,),
    "ends": (list,),
    "node_names": (str,),
    "top": (str,),
    "format": (str,),
    "encoding": (str,),
}


@dataclass(frozen=True)
class Study:
    title: str
    time_unit: str | None
    system: System
    models: dict[str, Any]
    times: Floats | None
    sources: list[Path]


def read_study(path: PathLike) -> Study:
    text = read_text(path)
    with naming_the_file(path):
        try:
            study = StudyTable(tomllib.loads(text), "")
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid TOML: {error}") from None
        if "version" not in study:
            raise InputError(f"it names no format version: begin it with `version = {VERSION}`")
        if (version := study.get("version", int)) != VERSION:
            raise InputError(f"its format version is {version}, and this survsig reads {VERSION}: upgrade it")
        study.allow("version", "title", "time_unit", "system", "models", "times")
        sources = [as_path(path)]
        models = study.table("models")
        return Study(
            title=study.get("title", str, default=sources[0].stem),
            time_unit=study.get("time_unit", str, default=None),
            models={name: read_model(models, name) for name in models},
            times=_times(study.table("times")) if "times" in study else None,
            system=_system(study.table("system"), sources),
            sources=sources,
        )


def _system(table: StudyTable, sources: list[Path]) -> System:
    """Files are found beside the study, which is the first of ``sources``, and are added to them."""
    if table.one_of("formula", "file") == "formula":
        table.allow("formula", *_NETWORK_KEYS)
        return System.from_formula(table.get("formula", str), **table.present(_NETWORK_KEYS))
    table.allow("file", "types_file", *_NETWORK_KEYS, *_FILE_KEYS)
    options = table.present({**_NETWORK_KEYS, **_FILE_KEYS})
    if "types_file" in table:
        options["types"] = sources[0].parent / table.get(table.one_of("types_file", "types"), str)
        sources.append(options["types"])
    sources.append(sources[0].parent / table.get("file", str))
    return read_system(sources[-1], **options)


def _times(table: StudyTable) -> Floats:
    if table.one_of("values", "stop") == "values":
        table.allow("values")
        if not (values := table.get("values", list)):
            raise InputError("times.values is empty: list at least one time")
        return checked_times(values, "times.values")
    table.allow("start", "stop", "count")
    start, stop = table.number("start", default=0), table.number("stop")
    count = table.get("count", int, default=DEFAULT_TIME_COUNT)
    if not 0 <= start < stop:
        raise InputError(f"times run from {start} to {stop}: start must not be negative, and stop must be later")
    if not 2 <= count <= _MOST_TIMES:
        raise InputError(f"times.count is {count}: give 2 to {_MOST_TIMES:,}")
    return np.linspace(start, stop, count)
