"""Which components matter most. docs/importance.md gives each formula."""

import itertools
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.evaluator import Evaluable, Evaluator
from survsig.analysis.frames import range_frame
from survsig.analysis.importance.barlow_proschan_bounds import share_bounds
from survsig.analysis.importance.forced import by_forcing, require_forced_measure
from survsig.analysis.importance.in_service import in_service, require_measure
from survsig.analysis.importance.measures import RATIOS, Measures
from survsig.analysis.structures import AnyStructure, binary_evaluator, point_evaluator, system_of
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, suggestion
from survsig.structure.system import System
from survsig.structure.system_like import plain
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times
from survsig.util.names import is_collection

if TYPE_CHECKING:
    import pandas as pd

MEASURES = (*RATIOS, "barlow_proschan", "structural")
_OTHER_NAMES = {"raw": "risk_achievement_worth", "rrw": "risk_reduction_worth", "relative_importance": "birnbaum"}


def importance(
    system: AnyStructure,
    models: Any = None,
    times: Any = None,
    measure: str = "birnbaum",
    *,
    by: str = "component",
    memory: float | str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> "pd.DataFrame":
    """A row for each component (or with ``by="type"``, each type) and time: the measure's lowest and highest value.

    system, models, options
        As in `reliability`. A mission, a multi-state system and a Repairable have the first six measures.
        With restored models, such as `Repaired`, the measures are of the availability: by default in the long run.
    measure
        "birnbaum", "improvement_potential", "criticality", "success_criticality", "risk_achievement_worth",
        "risk_reduction_worth", "fussell_vesely" (by cut sets), "diagnostic" (the probability of having failed, given
        that the system has), "conditional" (Birnbaum's, with the component's state seen and not forced),
        "barlow_proschan", or "structural", which needs no models.

    >>> importance(System.from_formula("s -- a -- b:c -- t"), 0.9)
      component  time  lower  upper
    0         a   0.0   0.99   0.99
    1         b   0.0   0.09   0.09
    2         c   0.0   0.09   0.09
    """
    asked = str(measure).lower().replace("-", "_").replace(" ", "_")
    measure = _OTHER_NAMES.get(asked, asked)
    if measure not in MEASURES:
        raise InputError(f"measure={asked!r} is not known: {suggestion(asked, MEASURES)}")
    if by not in ("component", "type"):
        raise InputError(f"by={by!r} is not known: {suggestion(str(by), ['component', 'type'])}")
    if measure == "structural" and not isinstance(system, Evaluable):
        system = plain(system)[0]
        models = 0.5  # every state is then as likely as any other
    whole = point_evaluator(system, models, Job(memory, progress), **options)
    if (evaluator := whole.binary) is None:
        return _by_forcing(whole, times, measure, by)
    system = system_of(evaluator, "importance")
    evaluator.require_monotone(f"the measure {measure!r}")
    if measure == "structural":
        measure = "birnbaum"
        evaluator = SystemEvaluator(system, 0.5, evaluator.job)
    if asked == "relative_importance" and any(model._fails_together for model in evaluator.models):
        measure = "conditional"  # Feng's index conditions on the component, which now tells of the others
    labels = {by: system.components if by == "component" else system._type_names}
    if evaluator.is_restored:
        require_measure(evaluator, measure, by)
        checked = checked_times(np.inf if times is None else times)
        values = in_service(evaluator, checked, measure, partial(_of_a_system, system, measure=measure, by=by))
        return range_frame(labels, checked, values)
    checked = evaluator.times_for(times)
    return range_frame(labels, checked, _of_a_system(system, evaluator, checked, measure, by))


def _by_forcing(evaluator: Evaluator, times: Any, measure: str, by: str) -> "pd.DataFrame":
    groups = evaluator.components_by_type()
    require_forced_measure(evaluator, measure)
    if by == "component":
        groups = {name: [name] for names in groups.values() for name in names}
    checked = evaluator.times_for(times)
    return range_frame({by: list(groups)}, checked, by_forcing(evaluator, checked, measure, list(groups.values())))


def _of_a_system(system: System, evaluator: SystemEvaluator, times: Floats, measure: str, by: str) -> Floats:
    """``[component or type, end, time]``."""
    groups = [[component] for component in range(len(system.components))]
    if by == "type":
        kinds = np.array(system._component_types)
        groups = [np.flatnonzero(kinds == kind).tolist() for kind in range(len(evaluator.types))]
    if not system.components:
        return np.zeros((len(groups), 2, len(times)))
    if measure == "barlow_proschan":
        return share_bounds(evaluator, system, times, groups)
    measures = Measures(evaluator, times)
    is_sum = by == "type" and measure in ("birnbaum", "conditional")
    if by == "component":
        values = measures.of_all_components(measure)
    elif measures.is_plain and is_sum:
        each = measures.of_all_components(measure)
        values = np.array([each[group].sum(axis=0) for group in groups])
    else:
        values = np.array([measures.of_group(measure, group) for group in groups])
    # Rounding must not take a probability past 1.
    return values if is_sum or measure.endswith("worth") else values.clip(max=1)


def joint_importance(
    system: System,
    models: Any = None,
    times: Any = None,
    *,
    pairs: Iterable[Any] | None = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """For each pair of components, by default all: how much more the first matters while the second works.

    It is positive where the two complement each other, as in series, and negative where one stands in for the other.
    """
    evaluator = binary_evaluator(system, models, Job(memory, progress), "joint_importance")
    system = system_of(evaluator, "joint_importance")
    names = system.components
    evaluator.require_monotone("joint_importance")
    checked = evaluator.times_for(times)
    numbered = list(itertools.combinations(range(len(names)), 2)) if pairs is None else _numbered(system, pairs)
    labels = {"first": [names[one] for one, _ in numbered], "second": [names[other] for _, other in numbered]}
    return range_frame(labels, checked, Measures(evaluator, checked).of_pairs(numbered))


def _numbered(system: System, pairs: Iterable[Any]) -> list[tuple[int, int]]:
    numbered = []
    for pair in pairs if is_collection(pairs) else [pairs]:
        found = system._directory.find_all(list(pair)) if is_collection(pair) else []
        if len(found) != 2 or found[0] == found[1]:
            raise InputError(f"pairs has {pair!r:.60}: give a list of pairs of different components")
        numbered.append((found[0], found[1]))
    return numbered
