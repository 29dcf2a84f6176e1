"""``per``: a model is given for one unit of a column, such as a kilometre, and its hazard grows with that column."""

from functools import partial
from typing import Any

from survsig.components.families.table import FAMILIES, find_family
from survsig.components.registry import ModelEntry, Need
from survsig.components.scaled_hazard import with_scaled_hazard
from survsig.errors import InputError
from survsig.study.schema import StudyTable

_KEEP_THE_FACTOR = ("beta_factor", "alpha_factor")


def with_length(table: StudyTable, entries: list[ModelEntry], length: float) -> tuple[dict[str, Any], list[ModelEntry]]:
    """The keys and the layers of the model for this length. Where a parameter can take it, the family is kept."""
    # Restored models take a fit's draws as they are, and so would leave the length out of its confidence limits.
    others = [entry for entry in entries[1:] if entry.name not in _KEEP_THE_FACTOR]
    if entries[0].name == "fit" and others:
        raise InputError(
            f"{table.name} has per, a fitted life and a model built on it ({others[0].title}), which cannot go "
            "together: give the fit's parameters as a distribution, with ranges for their uncertainty"
        )
    values = {key: table.entry(key) for key in table}
    factors = _factors(table, length)
    if not factors:
        scaled = ModelEntry(
            "per", "Multiplied hazard", partial(with_scaled_hazard, factor=length), {}, base=Need.REQUIRED
        )
        entries = [entries[0], scaled, *entries[1:]]
    for key, factor in factors.items():
        low, high = table.range(key)
        values[key] = low * factor if low == high else [low * factor, high * factor]
    return values, entries


def _factors(table: StudyTable, length: float) -> dict[str, float]:
    family = find_family(table.get("distribution", str, default=""))
    if "mtbf" in table or family is FAMILIES["exponential"]:
        return {
            key: factor
            for key, factor in {"mtbf": 1 / length, "mean": 1 / length, "rate": length}.items()
            if key in table
        }
    return {}
