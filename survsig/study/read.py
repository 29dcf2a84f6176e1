"""Read a study file. docs/studies.md describes the format. Nothing in it is run."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from survsig.analysis.evaluator import DEFAULT_TIME_COUNT
from survsig.analysis.importance.importance import MEASURES
from survsig.components.model import Model
from survsig.errors import InputError, suggestion
from survsig.signature.compute import METHODS
from survsig.structure.system import System
from survsig.study.models import StudyModel
from survsig.study.pairs import Pairs
from survsig.study.plant import PLANT_KEYS, Plant, read_plant
from survsig.study.requirement import Requirement, read_level, read_requirement
from survsig.study.schema import Sources, StudyTable, versioned_toml
from survsig.study.system import read_study_system
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times, chosen_method
from survsig.util.files import PathLike, naming_the_file, read_text

_MOST_TIMES = 1_000_000
_METHOD_KEYS = {"samples": (int,), "tolerance": (int, float), "seconds": (int, float), "width": (int,)}
_ANALYSES = {
    "signature": (bool,),
    "importance": (bool, str, list),
    "lives": (bool,),
    "first_failure": (bool,),
    "downtime_shares": (bool,),
    "cut_sets": (int,),
    "sensitivity": (bool,),
    "imprecision": (bool,),
    "redundancy": (bool,),
}


@dataclass(frozen=True)
class Study:
    """``analyses`` has those that the file mentions. With ``pairs``, the system is that of one of them."""

    title: str
    time_unit: str | None
    system: System
    models: dict[str, StudyModel]
    # These two are evaluated. See `Plant`.
    structure: Any
    joint_models: Any
    times: Floats | None
    requirement: Requirement | None
    level: float | None
    method: str
    method_options: dict[str, Any]
    seed: int | None
    analyses: dict[str, Any]
    sources: Sources
    pairs: Pairs | None

    @property
    def cells(self) -> int:
        """Of the signature."""
        return math.prod(size + 1 for size in self.system._sizes)

    @property
    def is_mission(self) -> bool:
        return self.structure is not self.system

    @property
    def is_restored(self) -> bool:
        return any(isinstance(own.model, Model) and own.model._is_restored for own in self.models.values())

    @property
    def is_in_service(self) -> bool:
        """Whether its curve is an availability."""
        is_asked = self.requirement is not None and self.requirement.is_availability
        return is_asked or (self.is_restored and not self.is_mission)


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
            "requirement": read_requirement(study.table("requirement")) if "requirement" in study else None,
            "level": read_level(study.table("requirement", optional=True)),
            "analyses": _analyses(study.table("analyses", optional=True)),
            "seed": method.get("seed", int, default=None),
        }
        sources.set_time_unit(plan["time_unit"])
        pairs = Pairs(study, sources) if "pairs" in study.table("system") else None
        plant = _plant(study, sources) if pairs is None else pairs.first
        found = Study(**plant._asdict(), method=name, method_options=options, sources=sources, pairs=pairs, **plan)
        if found.is_mission and found.is_restored:
            raise InputError(
                "nothing is repaired or tested during a mission: give each model its life alone, as in "
                '{ distribution = "exponential", mean = 1000 }'
            )
        return found


def _plant(study: StudyTable, sources: Sources) -> Plant:
    system, own_models = read_study_system(
        study.table("system"), sources, with_models=not {"models", "parts"} & set(study)
    )
    return read_plant(study, sources, system, own_models)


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
