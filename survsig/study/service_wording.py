"""The long run of plant in service in words, for the page and for the screen."""

from functools import partial

from survsig.analysis.formatting import ranges, span
from survsig.errors import listing
from survsig.study.results import AnyResults
from survsig.study.wording import percent

_DURATIONS = ("Mean time up", "Mean time down")


def summary_rows(results: AnyResults) -> list[tuple[str, str]]:
    if (table := results.tables.get("summary")) is None:
        return []
    figures = {name: ends for name, *ends in table.to_numpy()}
    rows = []
    for name in filter(partial(_is_shown, results), figures):
        estimate, *limits = (_shown(figures, name, start) for start in range(0, len(figures[name]), 2))
        text = f"{estimate} ({percent(results)} confidence: {limits[0]})" if limits else estimate
        rows.append((_label(results, name), text))
    return rows


def summary_notes(results: AnyResults) -> list[str]:
    if "summary" in results.left_out:
        return [f"The long run is left out: {results.left_out['summary']}."]
    notes = []
    left_out = {name: reason for name, reason in results.rows_left_out.items() if _is_shown(results, name)}
    for reason in dict.fromkeys(left_out.values()):
        rows = listing(name for name, own in left_out.items() if own == reason)
        notes.append(f"The summary leaves out {rows}: {reason}.")
    return notes


def _is_shown(results: AnyResults, name: str) -> bool:
    """PFH is a figure of safety functions, which are known by their proof tests."""
    return name != "PFH" or results.sil is not None


def _shown(figures: dict[str, list[float]], name: str, start: int) -> str:
    def ends(row: str) -> tuple[float, float]:
        return figures[row][start], figures[row][start + 1]

    # Four digits would round an availability to 1.
    return ranges(ends(name), ends("Unavailability"))[0] if name == "Availability" else span(*ends(name))


def _label(results: AnyResults, name: str) -> str:
    if name in _DURATIONS and results.study.time_unit:
        return f"{name} in {results.study.time_unit}"
    if name == "PFH":
        return "Outages an hour (PFH)"
    if name == "Unavailability" and results.sil is not None:
        return "Long-run unavailability (PFDavg)"
    return f"Long-run {name.lower()}" if name.endswith("vailability") else name
