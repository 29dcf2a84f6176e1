"""A study's mission: the phases under ``[[system.phases]]``, each with a system of its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from survsig.errors import InputError
from survsig.generalised.phased.mission import PhasedMission
from survsig.generalised.phased.phase import Phase
from survsig.structure.components import complete_components
from survsig.structure.system import System
from survsig.study.schema import StudyTable
from survsig.util.figures import axes_or_current, label
from survsig.util.files import naming_the_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPEED = (int, float, dict)
_PHASE_KEYS = {"name": (str,), "ageing": _SPEED, "idle": _SPEED, "swaps": (list,)}
# In inches, above each phase's diagram and below it.
_MARGIN = 0.45


class PhasedSystem(System):
    """All the components of a mission. It works if every phase's system does, and is drawn phase by phase."""

    def __init__(self, whole: System, phases: Sequence[Phase]) -> None:
        super().__init__(whole._component_table, whole._logic)
        self.phases = [replace(phase, system=self._with_these_types(phase.system)) for phase in phases]

    def _with_these_types(self, system: System) -> System:
        kinds = {name: kind for kind, names in self.types.items() for name in names}
        table = complete_components(system._directory, list(self.types), kinds)
        return System(table, system._logic, system._graph)

    def mission(self, groups: Mapping[str, Sequence[str]]) -> PhasedMission:
        """``groups`` has the types that each of the study's names stands for."""

        def spread(speeds: Any, present: set[str]) -> Any:
            if not isinstance(speeds, dict):
                return speeds
            split = [name for name in speeds if present.intersection(groups.get(name, ())) - {name}]
            of_parts = {kind: speeds[name] for name in split for kind in groups[name] if kind in present}
            return of_parts | {name: speed for name, speed in speeds.items() if name not in split}

        phases = []
        for phase in self.phases:
            in_use = set(phase.system.components)
            used = {kind for kind, names in self.types.items() if in_use.intersection(names)}
            unused = {kind for kind, names in self.types.items() if not in_use.issuperset(names)}
            phases.append(replace(phase, ageing=spread(phase.ageing, used), idle=spread(phase.idle, unused)))
        return PhasedMission(phases)

    def _picture_size(self) -> tuple[float, float]:
        return 9, sum(phase.system._picture_size()[1] + 2 * _MARGIN for phase in self.phases)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        ax = axes_or_current(ax, self._picture_size())
        ax.set_axis_off()
        top = whole = self._picture_size()[1]
        for number, phase in enumerate(self.phases, 1):
            height = phase.system._picture_size()[1]
            top -= height + 2 * _MARGIN
            own = phase.system.plot(ax.inset_axes((0, (top + _MARGIN) / whole, 1, height / whole)))
            own.set_title(label(f"Phase {phase.name or number}, duration {phase.duration:g}"), size=10, loc="left")
            if number < len(self.phases) and (legend := own.get_legend()):
                legend.remove()
        return ax


def read_phases(table: StudyTable, read_system: Callable[[StudyTable], System]) -> PhasedSystem:
    table.allow("phases", "types")
    listed = StudyTable(dict(enumerate(table.get("phases", list), 1)), table.path("phases"))
    phases = [_phase(listed.table(place), read_system) for place in listed]
    if not phases:
        raise InputError(f"{listed.name} is empty: give at least one")

    def all_work(state: Mapping[str, bool]) -> bool:
        return all(phase.system.evaluate({name: state[name] for name in phase.system.components}) for phase in phases)

    names = dict.fromkeys(name for phase in phases for name in phase.system.components)
    return PhasedSystem(System.from_function(all_work, names, table.get("types", dict, default=None)), phases)


def _phase(table: StudyTable, read_system: Callable[[StudyTable], System]) -> Phase:
    for key in ("types", "types_file", "phases"):
        if key in table:
            raise InputError(f"{table.path(key)} is not for one phase: give the mission's types under [system]")
    duration = table.number("duration", positive=True)
    of_system = {key: table.entry(key) for key in table if key not in ("duration", *_PHASE_KEYS)}
    system = read_system(StudyTable(of_system, table.name))
    options = table.present(_PHASE_KEYS)
    with naming_the_file(table.name):
        return Phase(system, duration, **options)
