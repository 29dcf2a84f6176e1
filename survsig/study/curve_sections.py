"""The sections of a report on reliability, on availability, and on pairs of terminals."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from survsig.analysis.formatting import ranges, span
from survsig.study import service_wording, wording
from survsig.study.findings import when
from survsig.study.pictures import draw_curve
from survsig.study.results import AnyResults
from survsig.study.sections import Section, Table, first_rows
from survsig.util.figures import picture_address

_CURVE_ROWS = 11


def curve_sections(results: AnyResults) -> Iterator[Section]:
    if not results.is_availability:
        subject = "mission has not failed" if results.study.is_mission else "system works"
        meaning = (f"The probability that the {subject}", "that it has failed")
        yield _curve(results, "curve", "Reliability", meaning, ("Works", "Has failed"), _lives(results))
        return
    yield _long_run(results)
    meaning = ("From a start as new, the probability that the system is up at each time", "that it is down")
    yield _curve(results, "curve", "Availability over time", meaning, ("Availability", "Unavailability"), [])
    key, title = "first-failure", "Reliability: the first failure"
    if (first := results.first_failure) is None:
        yield Section(key, title, f"Left out: {results.left_out.get('first_failure', 'as asked')}.")
    else:
        meaning = ("From a start as new, the probability that the system has never been down", "that it has")
        section = _curve(first, key, title, meaning, ("No failure yet", "At least one"), _lives(results))
        if "lives" in results.left_out:
            section = section._replace(text=f"{section.text} Its times are left out: {results.left_out['lives']}.")
        yield section


def _unit(results: AnyResults) -> str:
    return f" ({results.study.time_unit})" if results.study.time_unit else ""


def _lives(results: AnyResults) -> list[Table]:
    if (lives := results.tables.get("lives")) is None:
        return []
    cells = [(name, wording.life(results, *ends)) for name, *ends in lives.to_numpy()]
    return [Table(["", f"{'Time' if results.is_availability else 'Life'}{_unit(results)}"], cells)]


def _curve(
    results: AnyResults, key: str, title: str, meaning: tuple[str, str], headings: tuple[str, str], more: list[Table]
) -> Section:
    band = results.curve._error_band or results.curve
    order = np.argsort(band.times)
    ranks = np.linspace(0, len(order) - 1, _CURVE_ROWS).round().astype(int)
    if results.is_availability and results.study.times is None:  # its times crowd around the tests
        ranks = np.searchsorted(band.times[order], np.linspace(0, band.times.max() * (1 - 1e-12), _CURVE_ROWS))
    rows = []
    for row in order[np.unique(ranks)]:
        worst, best = band._bounds[:, :, row]
        works, failed = ranges((worst[1], best[1]), (best[0], worst[0]))
        rows.append((f"{band.times[row]:,.6g}", works, failed))
    tables = [Table([f"Time{_unit(results)}", *headings], rows), *more]
    if len(band.times) == 1:
        return Section(key, title, f"{meaning[0]}, and {meaning[1]}.", (), tables)
    text = f"{meaning[0]}, and on a logarithmic scale {meaning[1]}."
    if band is not results.curve:
        text += " The line is the estimate. The shading and the ranges are the confidence band."
    elif not band._is_one():
        text += " The shaded band holds every value that is not ruled out."
    return Section(key, title, text, [picture_address(partial(draw_curve, results), (9, 3.8), 2)], tables)


def _long_run(results: AnyResults) -> Section:
    rows = service_wording.summary_rows(results)
    sentences = ["Means over time, once the start is forgotten."] if rows else []
    if any(name.endswith("a year") for name, _ in rows):
        sentences.append("A year has 8,760 hours.")
    if results.sil is not None:
        sentences.append("The SIL band is that of PFDavg alone. A claim of SIL needs more, such as fault tolerance.")
    text = " ".join([*sentences, *service_wording.summary_notes(results)])
    return Section("summary", "In the long run", text, (), [Table(["Quantity", "Value"], rows)] if rows else [])


def downtime_section(results: AnyResults) -> Iterator[Section]:
    if not results.is_availability:
        return
    title = "Where the downtime comes from"
    if (table := results.tables.get("downtime_shares")) is None:
        yield Section("downtime", title, f"Left out: {results.left_out.get('downtime_shares', 'as asked')}.")
        return
    names = [name for name in ("component", "type") if name in table]
    if table[names[0]].equals(table[names[-1]]):
        names = names[:1]
    cells = ((*row[:-1], f"{span(*[100 * row[-1]] * 2)}%") for row in table[[*names, "share"]].to_numpy())
    text = "Shares of the downtime in the long run. Components that are down together share the outage that they cause."
    yield Section("downtime", title, text, (), [first_rows([*map(str.capitalize, names), "Share"], cells, len(table))])


def pairs_section(results: AnyResults) -> Iterator[Section]:
    if (table := results.tables.get("pairs")) is None:
        return
    requirement = results.study.requirement
    judged = results if requirement is None or requirement.is_availability else results.first_failure or results
    quantity = "unavailability" if judged.is_availability else "probability of failure"
    has_limits = "confidence_upper" in table
    headings = ["From", "To", quantity.capitalize()]
    headings += [f"{wording.percent(judged)} limits"] * has_limits + ["Requirement"] * ("status" in table)
    rows = []
    for row in table.sort_values("confidence_upper" if has_limits else "upper", ascending=False).to_dict("records"):
        limits = [span(row["confidence_lower"], row["confidence_upper"])] if has_limits else []
        status = [row["status"]] if "status" in table else []
        rows.append([row["from"], row["to"], span(row["lower"], row["upper"]), *limits, *status])
    text = f"The {quantity} of each pair {when(judged)}, the worst first. The rest of this page is for the worst."
    yield Section("pairs", "Pairs of terminals", text, (), [first_rows(headings, rows, len(rows))])
