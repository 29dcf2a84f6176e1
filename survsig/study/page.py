"""A study's results as one HTML page that needs no other file. Every name is escaped by the template."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib import resources
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from survsig.analysis.formatting import ranges, span
from survsig.plots import plot_importance, plot_prior_posterior
from survsig.study import wording
from survsig.study.run import Results
from survsig.util.figures import colours_of, label, picture_address
from survsig.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 15
_CURVE_ROWS = 11
_MOST_PRIORS = 8
_MEASURES = {
    "birnbaum": "Birnbaum's measure: the probability that the component decides whether the system works.",
    "criticality": "Criticality: the share of the system's failures that a perfect component would prevent.",
    "improvement_potential": "Improvement potential: the gain in reliability if the component were perfect.",
    "risk_achievement_worth": "Risk achievement worth: how many times as likely failure is once the component is down.",
    "risk_reduction_worth": (
        "Risk reduction worth: by what factor a perfect component would cut the probability of failure."
    ),
    "fussell_vesely": "Fussell-Vesely: the share of the system's failures in which a cut set with the component fails.",
}
_PROPER_NAMES = {"birnbaum": "Birnbaum", "fussell_vesely": "Fussell-Vesely", "barlow_proschan": "Barlow-Proschan"}
_FURTHER = {
    "redundancy": ("What a second copy would gain", "The gain in reliability from one more component in parallel."),
    "sensitivity": ("Sensitivity", "The change in reliability for a unit change in each parameter, by scipy's names."),
}


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    left_out: int = 0


class Section(NamedTuple):
    key: str
    title: str
    text: str
    pictures: Sequence[str] = ()
    tables: Sequence[Table] = ()


def page(results: Results, questions: Sequence[str], files: Sequence[str]) -> str:
    import jinja2

    study = results.study
    template = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    return environment.from_string(template).render(
        title=study.title,
        status=results.verdict.status.replace(" ", "-") if results.verdict is not None else "none",
        headline=wording.headline(results),
        caution=wording.caution(questions),
        findings=wording.findings(results),
        questions=questions,
        diagram=picture_address(study.system.plot, study.system._picture_size()),
        types=_type_rows(results),
        sections=[_curve(results), *_fits(results), _signature(results), *_importance(results), *_further(results)],
        priors=_priors(results),
        readings=study.sources.readings,
        method=wording.method(results),
        seed=wording.seeds(results),
        version=__version__,
        files=files,
    )


def _type_rows(results: Results) -> list[tuple[str, str, int, str]]:
    """The colour, the name, the number of components and the model of each type."""
    study = results.study
    rows = []
    for name, colour in colours_of(list(study.system.types)).items():
        description = study.models[name].description if name in study.models else ""
        rows.append((colour, name, len(study.system.types[name]), description))
    return rows


def _mark_requirement(ax: "Axes", time: float, height: float) -> None:
    ax.plot(time, height, "D", color="#c0392b", label="Requirement", clip_on=False, zorder=4)
    if ax.get_yscale() == "log":
        bottom, top = ax.get_ylim()
        ax.set_ylim(min(bottom, height / 1.5), max(top, 1.5 * height))


def draw_curve(results: Results, *axes: "Axes") -> None:
    data = {name: own.data for name, own in results.study.models.items() if own.data is not None}
    for ax, failure in zip(axes, (False, True), strict=True):
        results.curve.plot(ax, failure=failure, data={} if failure else data, color="#22262b")
        if results.study.requirement is not None:
            time, required = results.study.requirement
            height = 1 - required if failure else required
            if height:
                _mark_requirement(ax, time, float(height))
        _with_unit(results, ax)
    if (keys := axes[0].get_legend_handles_labels())[0]:
        axes[0].figure.legend(*keys, loc="outside lower center", ncols=4, fontsize=9, frameon=False)


def _with_unit(results: Results, ax: "Axes") -> None:
    if results.study.time_unit and ax.get_xlabel() == "Time":
        ax.set_xlabel(f"Time ({label(results.study.time_unit)})")


def _drawn(results: Results, draw: Callable[["Axes"], Any], size: tuple[float, float], title: str = "") -> str:
    def finished(ax: "Axes") -> None:
        draw(ax)
        _with_unit(results, ax)
        ax.set_title(title or ax.get_title(), size=10)

    return picture_address(finished, size)


def _table(headings: Sequence[str], rows: Iterable[Sequence[object]], total: int) -> Table:
    shown = [row for row, _ in zip(rows, range(_MOST_ROWS), strict=False)]
    return Table(headings, shown, total - len(shown))


def _curve(results: Results) -> Section:
    band = results.curve._error_band or results.curve
    order = np.argsort(band.times)
    ranks = np.linspace(0, len(order) - 1, _CURVE_ROWS).round().astype(int)
    rows = []
    for row in order[np.unique(ranks)]:
        worst, best = band._bounds[:, :, row]
        works, failed = ranges((worst[1], best[1]), (best[0], worst[0]))
        rows.append((f"{band.times[row]:,.6g}", works, failed))
    unit = f" ({results.study.time_unit})" if results.study.time_unit else ""
    tables = [Table([f"Time{unit}", "Works", "Has failed"], rows)]
    if (lives := results.tables.get("lives")) is not None:
        cells = [(name, wording.life(results, *ends)) for name, *ends in lives.to_numpy()]
        tables.append(Table(["", f"Life{unit}"], cells))
    if len(band.times) == 1:
        return Section(
            "curve", "Reliability", "The probability that the system works, and that it has failed.", (), tables
        )
    text = "The probability that the system works, and on a logarithmic scale that it has failed."
    if band is not results.curve:
        text += " The line is the estimate. The shading and the ranges are the confidence band."
    elif not band._is_one():
        text += " The shaded band holds every value that is not ruled out."
    return Section("curve", "Reliability", text, [picture_address(partial(draw_curve, results), (9, 3.8), 2)], tables)


def _fits(results: Results) -> Iterable[Section]:
    if (table := results.tables.get("fits")) is None:
        return
    level = results.curve._confidence.level
    text = (
        "Each fit is a straight line on its probability plot. If the points bend away from it, the family is wrong, "
        "and so are the confidence limits. The parameters have scipy's names."
    )
    pictures = [
        _drawn(results, partial(fit.plot, level=level), (4.6, 3.6), f"Type {label(name)}")
        for name, fit in list(results.fits.items())[:_MOST_PRIORS]
    ]
    cells = []
    for name, family, parameter, estimate, *limits in table.to_numpy():
        cells.append((name, family, parameter, span(estimate, estimate), span(*limits)))
    headings = ["Type", "Family", "Parameter", "Estimate", f"{100 * level:.10g}% limits"]
    yield Section("fits", "Fitted lifetimes", text, pictures, [_table(headings, cells, len(table))])


def _signature(results: Results) -> Section:
    if (signature := results.signature) is None:
        return Section("signature", "Survival signature", f"Left out: {results.left_out.get('signature', 'as asked')}.")
    text = (
        "The probability that the system works, given how many components of each type do. It depends on the "
        f"structure alone, and has {signature._values.size:,} cells."
    )
    return Section("signature", "Survival signature", text, [_drawn(results, signature.plot, (6.4, 3.8))])


def _importance(results: Results) -> list[Section]:
    title = "Which components matter most"
    if (table := results.tables.get("importance")) is None:
        return [Section("importance", title, f"Left out: {results.left_out.get('importance', 'as asked')}.")]
    sections = []
    kinds = {name: kind for kind, names in results.study.system.types.items() for name in names}
    for place, (measure, rows) in enumerate(table.groupby("measure", sort=False)):
        best = wording.ranked(rows, results.time)
        cells = ((name, kinds[name], span(low, high)) for name, _, low, high, _ in best.to_numpy())
        name = _PROPER_NAMES.get(str(measure), str(measure).replace("_", " "))
        text = _MEASURES.get(str(measure), f"By the measure {name}.")
        if rows["time"].any():
            text += f" The ranking is at {wording.at(results, results.time)}."
        most = 8 if rows["lower"].equals(rows["upper"]) else 4  # more bands would hide each other
        pictures = [_drawn(results, partial(plot_importance, rows, most=most), (8, 3.6))] if len(rows) else []
        ranking = _table(["Component", "Type", name[0].upper() + name[1:]], cells, len(best))
        anchor = f"importance{place or ''}"
        heading = f"{title}: {name}" if place else title
        sections.append(Section(anchor, heading, text, pictures, [ranking]))
    return sections


def _further(results: Results) -> Iterable[Section]:
    if (cuts := results.tables.get("cut_sets")) is not None:
        text = f"The least sets of up to {results.study.analyses['cut_sets']} failures that fail the system."
        listed = _table(["Components", "Size"], cuts.to_numpy()[:, ::-1], len(cuts))
        yield Section("cut-sets", "Minimal cut sets", text, (), [listed])
    for key, (title, text) in _FURTHER.items():
        if (table := results.tables.get(key)) is not None:
            names = list(table.columns[: list(table.columns).index("time")])
            rows = wording.ranked(table, results.time)[[*names, "lower", "upper"]].to_numpy()
            cells = ((*row[:-2], span(*row[-2:])) for row in rows)
            yield Section(key, title, text, (), [_table([*map(str.capitalize, names), "Change"], cells, len(rows))])
    if (table := results.tables.get("imprecision")) is not None:
        rows = table.sort_values("widening", ascending=False, kind="stable")[["type", "widening"]].to_numpy()
        text = "How much narrower the bounds would be if the type's model were known exactly."
        cells = ((name, span(value, value)) for name, value in rows)
        yield Section(
            "imprecision",
            "Where more knowledge would help",
            text,
            (),
            [_table(["Type", "Narrower by"], cells, len(rows))],
        )


def _priors(results: Results) -> list[str]:
    with_prior = {name: model for name, model in results.curve._evaluator.models_in_use() if model._has_prior}
    pictures = []
    for name, model in list(with_prior.items())[:_MOST_PRIORS]:
        draw = partial(plot_prior_posterior, model, results.curve.times)
        pictures.append(_drawn(results, draw, (4.5, 3.2), f"Type {label(name)}"))
    return pictures
