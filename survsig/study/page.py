"""A study's results as one HTML page that needs no other file. Every name is escaped by the template."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from importlib import resources

from survsig.analysis.formatting import span
from survsig.plots import plot_importance, plot_prior_posterior
from survsig.study import wording
from survsig.study.curve_sections import curve_sections, downtime_section, pairs_section
from survsig.study.findings import findings
from survsig.study.pictures import drawn
from survsig.study.results import AnyResults
from survsig.study.sections import Section, first_rows
from survsig.util.figures import colours_of, label, picture_address
from survsig.version import __version__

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
_OF_AVAILABILITY = {
    "criticality": "Criticality: the share of the system's downtime that a perfect component would prevent.",
    "improvement_potential": "Improvement potential: the gain in availability if the component were perfect.",
    "risk_achievement_worth": "Risk achievement worth: by what factor the unavailability grows while it is down.",
    "risk_reduction_worth": "Risk reduction worth: by what factor a perfect component would cut the unavailability.",
    "fussell_vesely": "Fussell-Vesely: the share of the system's downtime in which a cut set with it is down.",
}
_PROPER_NAMES = {"birnbaum": "Birnbaum", "fussell_vesely": "Fussell-Vesely", "barlow_proschan": "Barlow-Proschan"}
_FURTHER = {
    "redundancy": ("What a second copy would gain", "The gain in reliability from one more component in parallel."),
    "sensitivity": ("Sensitivity", "The change in reliability for a unit change in each parameter, by scipy's names."),
}


def page(results: AnyResults, questions: Sequence[str], files: Sequence[str]) -> str:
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
        findings=findings(results),
        questions=questions,
        diagram=picture_address(study.system.plot, study.system._picture_size()),
        types=_type_rows(results),
        sections=[
            *pairs_section(results),
            *curve_sections(results),
            *_fits(results),
            _signature(results),
            *downtime_section(results),
            *_importance(results),
            *_further(results),
        ],
        priors=_priors(results),
        readings=study.sources.readings,
        method=wording.method(results),
        assumptions=wording.assumptions(results),
        seed=wording.seeds(results),
        version=__version__,
        files=files,
    )


def _type_rows(results: AnyResults) -> list[tuple[str, str, int, str]]:
    """The colour, the name, the number of components and the model of each type."""
    study = results.study
    rows = []
    for name, colour in colours_of(list(study.system.types)).items():
        description = study.models[name].description if name in study.models else ""
        rows.append((colour, name, len(study.system.types[name]), description))
    return rows


def _fits(results: AnyResults) -> Iterable[Section]:
    if (table := results.tables.get("fits")) is None:
        return
    level = results.confidence.level
    text = (
        "Each fit is a straight line on its probability plot. If the points bend away from it, the family is wrong, "
        "and so are the confidence limits. The parameters have scipy's names."
    )
    pictures = [
        drawn(results, partial(fit.plot, level=level), (4.6, 3.6), f"Type {label(name)}")
        for name, fit in list(results.fits.items())[:_MOST_PRIORS]
    ]
    cells = []
    for name, family, parameter, estimate, *limits in table.to_numpy():
        cells.append((name, family, parameter, span(estimate, estimate), span(*limits)))
    headings = ["Type", "Family", "Parameter", "Estimate", f"{100 * level:.10g}% limits"]
    yield Section("fits", "Fitted lifetimes", text, pictures, [first_rows(headings, cells, len(table))])


def _signature(results: AnyResults) -> Section:
    if (signature := results.signature) is None:
        return Section("signature", "Survival signature", f"Left out: {results.left_out.get('signature', 'as asked')}.")
    text = (
        "The probability that the system works, given how many components of each type do. It depends on the "
        f"structure alone, and has {signature._values.size:,} cells."
    )
    return Section("signature", "Survival signature", text, [drawn(results, signature.plot, (6.4, 3.8))])


def _importance(results: AnyResults) -> list[Section]:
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
        if results.is_availability:
            moment = "in the long run" if math.isinf(results.time) else f"at {wording.at(results, results.time)}"
            text = f"{_OF_AVAILABILITY.get(str(measure), text)} The ranking is of the availability {moment}."
        elif rows["time"].any():
            text += f" The ranking is at {wording.at(results, results.time)}."
        most = 8 if rows["lower"].equals(rows["upper"]) else 4  # more bands would hide each other
        pictures = [drawn(results, partial(plot_importance, rows, most=most), (8, 3.6))] if len(rows) else []
        ranking = first_rows(["Component", "Type", name[0].upper() + name[1:]], cells, len(best))
        anchor = f"importance{place or ''}"
        heading = f"{title}: {name}" if place else title
        sections.append(Section(anchor, heading, text, pictures, [ranking]))
    return sections


def _further(results: AnyResults) -> Iterable[Section]:
    if (cuts := results.tables.get("cut_sets")) is not None:
        text = f"The least sets of up to {results.study.analyses['cut_sets']} failures that fail the system."
        listed = first_rows(["Components", "Size"], cuts.to_numpy()[:, ::-1], len(cuts))
        yield Section("cut-sets", "Minimal cut sets", text, (), [listed])
    for key, (title, text) in _FURTHER.items():
        if (table := results.tables.get(key)) is not None:
            names = list(table.columns[: list(table.columns).index("time")])
            rows = wording.ranked(table, results.time)[[*names, "lower", "upper"]].to_numpy()
            cells = ((*row[:-2], span(*row[-2:])) for row in rows)
            yield Section(key, title, text, (), [first_rows([*map(str.capitalize, names), "Change"], cells, len(rows))])
    if (table := results.tables.get("imprecision")) is not None:
        rows = table.sort_values("widening", ascending=False, kind="stable")[["type", "widening"]].to_numpy()
        text = "How much narrower the bounds would be if the type's model were known exactly."
        cells = ((name, span(value, value)) for name, value in rows)
        yield Section(
            "imprecision",
            "Where more knowledge would help",
            text,
            (),
            [first_rows(["Type", "Narrower by"], cells, len(rows))],
        )


def _priors(results: AnyResults) -> list[str]:
    with_prior = {name: model for name, model in results.confidence.evaluator.models_in_use() if model._has_prior}
    pictures = []
    for name, model in list(with_prior.items())[:_MOST_PRIORS]:
        draw = partial(plot_prior_posterior, model, results.curve.times)
        pictures.append(drawn(results, draw, (4.5, 3.2), f"Type {label(name)}"))
    return pictures
