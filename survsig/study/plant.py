"""What a study evaluates: its system, with the models from wherever the study gives them."""

from typing import Any, NamedTuple

from survsig.components.models import models_by_type
from survsig.structure.system import System
from survsig.study.dependence import DEPENDENCE_KEYS, with_dependence
from survsig.study.models import StudyModel, read_models
from survsig.study.parts import has_parts, question_unread_columns, read_study_parts
from survsig.study.phases import PhasedSystem
from survsig.study.schema import Sources, StudyTable

# The tables of a study that `read_plant` reads.
PLANT_KEYS = ("models", "parts", *DEPENDENCE_KEYS)


class Plant(NamedTuple):
    """What a study evaluates: ``reliability(structure, joint_models)``.

    ``structure`` is the system itself, or something built on it, such as a mission. ``joint_models`` is a dict by type,
    or joint models. ``system`` and ``models`` are what the report draws and describes.
    """

    system: System
    models: dict[str, StudyModel]
    structure: Any
    joint_models: Any


def read_plant(study: StudyTable, sources: Sources, system: System, own_models: dict[str, StudyModel] | None) -> Plant:
    """``study`` is the whole file. ``own_models`` are those that came with the system's file."""
    question_unread_columns(study, system)
    phases = system.phases if isinstance(system, PhasedSystem) else None
    groups = {name: [name] for name in system.types}
    if has_parts(study, system):
        system, models, groups = read_study_parts(study, sources, system)
    else:
        models = own_models or read_models(study, sources)
    by_type = {name: own.model for name, own in models.items()}
    models_by_type(by_type, list(system.types), system._sizes)
    joint_models, models = with_dependence(study, models, groups)
    if phases is None:
        return Plant(system, models, system, joint_models)
    phased = PhasedSystem(system, phases)
    return Plant(phased, models, phased.mission(groups), joint_models)
