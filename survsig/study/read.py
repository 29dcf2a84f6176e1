"""Read a study file. docs/studies.md describes the format. Nothing in it is run."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from survsig.analysis.evaluator import DEFAULT_TIME_COUNT
from survsig.analysis.importance.importance import MEASURES
from survsig.analysis.requirement import required_probability
from survsig.errors import InputError, suggestion
from survsig.signature.compute import METHODS
from survsig.structure.system import System
from survsig.study.models import StudyModel
from survsig.study.plant import PLANT_KEYS, Plant, read_plant
from survsig.study.schema import Sources, StudyTable, versioned_toml
from survsig.study.system import read_study_system
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times, chosen_method, one_time
from survsig.util.files import PathLike, naming_the_file, read_text

_MOST_TIMES = 1_000_000
_METHOD_KEYS = {"samples": (int,), "tolerance": (int, float), "seconds": (int, float), "width": (int,)}
_ANALYSES = {
    "signature": (bool,),
    "importance": (bool, str, list),
    "lives": (bool,),
    "cut_sets": (int,),
    "sensitivity": (bool,),
    "imprecision": (bool,),
    "redundancy": (bool,),
}


@dataclass(frozen=True)
class Study:
    """``requirement`` is a time and a probability. ``analyses`` has those that the file mentions."""

    title: str
    time_unit: str | None
    system: System
    models: dict[str, StudyModel]
    # These two are evaluated. See `Plant`.
    structure: Any
    joint_models: Any
    times: Floats | None
    requirement: tuple[float, Fraction] | None
    level: float | None
    method: str
    method_options: dict[str, Any]
    seed: int | None
    analyses: dict[str, Any]
    sources: Sources


def read_study(path: PathLike) -> Study:
    text = read_text(path)
    sources = Sources(path)
    with naming_the_file(path):
        study = versioned_toml(text)
        study.allow(
            "version", "title", "time_unit", "system", *PLANT_KEYS, "times", "requirement", "method", "analyses"
        )
        method = study.table("method", optional=True)
        method.allow("name", "seed", *_METHOD_KEYS)
        name = method.choice("name", METHODS, default="exact")
        options = method.present(_METHOD_KEYS)
        chosen_method(name, METHODS, **options)
        plan = {
            "title": study.get("title", str, default=Path(path).stem),
            "time_unit": study.get("time_unit", str, default=None),
            "times": _times(study.table("times")) if "times" in study else None,
            "requirement": _requirement(study.table("requirement")) if "requirement" in study else None,
            "level": _level(study.table("requirement", optional=True)),
            "analyses": _analyses(study.table("analyses", optional=True)),
            "seed": method.get("seed", int, default=None),
        }
        sources.set_time_unit(plan["time_unit"])
        plant = _plant(study, sources)
        return Study(**plant._asdict(), method=name, method_options=options, sources=sources, **plan)


def _plant(study: StudyTable, sources: Sources) -> Plant:
    """All that is read of the system and its models. With many pairs of terminals, it is read for each."""
    system, own_models = read_study_system(
        study.table("system"), sources, with_models=not {"models", "parts"} & set(study)
    )
    return read_plant(study, sources, system, own_models)


def _requirement(table: StudyTable) -> tuple[float, Fraction]:
    keys = ("probability", "failure_probability")
    table.allow("time", "level", *keys)
    if not any(key in table for key in keys):
        table.one_of(*keys)
    working, failure = (table.number(key) if key in table else None for key in keys)
    required = required_probability(working, failure, "requirement.")
    return one_time(table.number("time"), table.path("time")), required


def _level(table: StudyTable) -> float | None:
    if "level" not in table:
        return None
    if not 0 < (level := table.number("level")) < 1:
        raise InputError(f"{table.path('level')} is {level:g}: give a confidence between 0 and 1, such as 0.95")
    return level


def _analyses(table: StudyTable) -> dict[str, Any]:
    table.allow(*_ANALYSES)
    wanted = table.present(_ANALYSES)
    if wanted.get("importance", False) is not False:
        measures = {bool: ["birnbaum"], str: [wanted["importance"]]}.get(type(wanted["importance"]))
        wanted["importance"] = measures or wanted["importance"]
        for measure in wanted["importance"]:
            if measure not in MEASURES:
                raise InputError(f"analyses.importance has {measure!r:.60}: {suggestion(str(measure), MEASURES)}")
    if wanted.get("cut_sets", 0) < 0:
        raise InputError(f"analyses.cut_sets is {wanted['cut_sets']}: give the size of the largest to list")
    return wanted


def _times(table: StudyTable) -> Floats:
    table.allow("values", "start", "stop", "count")
    if table.one_of("values", "stop") == "values":
        table.allow("values")
        if not (values := table.numbers("values")):
            raise InputError("times.values is empty: list at least one time")
        return checked_times(values, "times.values")
    start, stop = table.number("start", default=0), table.number("stop")
    count = table.get("count", int, default=DEFAULT_TIME_COUNT)
    if not 0 <= start < stop:
        raise InputError(f"times run from {start} to {stop}: start must not be negative, and stop must be later")
    if not 2 <= count <= _MOST_TIMES:
        raise InputError(f"times.count is {count}: give 2 to {_MOST_TIMES:,}")
    return np.linspace(start, stop, count)
