"""Account for every column of a parts sheet: it is used, or it is harmless, or it is a question."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from survsig.errors import InputError, listing, warn
from survsig.io.parts import headings
from survsig.io.parts.headings import Meaning, meaning_of
from survsig.io.parts.measures import Dimension, measure_of
from survsig.io.parts.table import OWN_NAMES, PartsTable
from survsig.io.tables.read import counts_rows
from survsig.structure.graphs.link_columns import bare, usual_ends
from survsig.structure.graphs.service_status import finding

_EXAMPLES = "'Tag', 'Type', 'MTBF (h)', 'MTTR (h)' or 'Failure rate (FIT)'"
# As in "2 off", "Qty 4" and "MTBF in years".
_ABOUT_THE_FIGURES = re.compile(
    r"(?i)\b\d+ ?(off|pcs|x)(\s|$)|\b(qty|quantity)\W*\d|\bin (years|months|days|minutes|fit|thousands|millions)\b"
)


@dataclass
class Layout:
    """All are headings as the sheet has them. ``tag`` has two for the ends of a link."""

    tag: Sequence[str] = ()
    kind: str | None = None
    figures: dict[str, Meaning] = field(default_factory=dict)
    # For a column of figures, the one beside it that holds the unit of each.
    unit_columns: dict[str, str] = field(default_factory=dict)
    # With the size of its unit in metres, where some rate is for each unit of length.
    length: tuple[str, float] | None = None
    unused: list[str] = field(default_factory=list)

    def heading_of(self, *keys: str) -> str | None:
        return next((heading for heading, meaning in self.figures.items() if meaning.key in keys), None)


def layout_of(table: PartsTable, renamed: Mapping[str, str], settled: Sequence[str]) -> Layout:
    """``settled`` are the columns that the user has dismissed, or uses in another way."""
    read_as = {heading: _with_unit(heading, (table.units or {}).get(heading, "")) for heading in table.columns}
    given = {table.heading(str(heading), "columns="): str(meant) for heading, meant in renamed.items()}
    read_as = {heading: text for heading, text in (read_as | given).items() if heading not in settled}
    layout = Layout()
    for heading, text in read_as.items():
        if (meaning := meaning_of(text)) and any(table.columns[heading]):
            layout.figures[heading] = meaning
    others = {heading: given.get(heading, heading) for heading in read_as if heading not in layout.figures}
    _find_names(layout, table, others, given)
    _find_unit_columns(layout, table, others)
    _settle_beta(layout)
    _question_spares(layout, read_as)
    if any(meaning.measure and meaning.measure.metres for meaning in layout.figures.values()):
        layout.length = _length_column({heading: read_as[heading] for heading in others})
    used = {*layout.tag, layout.kind, *layout.unit_columns.values(), layout.length and layout.length[0]}
    layout.unused = [heading for heading in others if heading not in used]
    for heading in layout.unused:
        # A network's reader has asked about its other columns.
        if OWN_NAMES not in table.columns or heading in given or _may_be_a_figure(heading):
            _question(layout, heading, read_as[heading], table.columns[heading])
            for place, cell in enumerate(table.columns[heading]):
                question_remark(table.where(place), cell, f"dismiss the column with ignore={heading!r}")
    return layout


def question_remark(where: str, text: str, remedy: str) -> None:
    if _ABOUT_THE_FIGURES.search(text):
        warn(f"{where} says {text!r:.60}, which is not used: if the figures and the system allow for it, {remedy}")


def _with_unit(heading: str, below: str) -> str:
    """``below`` is from a row of units, which may repeat the heading's own."""
    meaning = meaning_of(heading)
    if not below or meaning is None or meaning.measure is None:
        return f"{heading} {below}".strip()
    if measure_of(below) != meaning.measure:
        raise InputError(f"the column {heading!r} has {below!r} below its heading, so its units are mixed: keep one")
    return heading


def _find_names(layout: Layout, table: PartsTable, others: Mapping[str, str], given: Mapping[str, str]) -> None:
    if OWN_NAMES in others:
        layout.tag = [OWN_NAMES]
        return
    kinds = [heading for heading, text in others.items() if headings.names_types(text)]
    layout.kind = _only([heading for heading in kinds if heading in given] or kinds, "give the type")
    ranks = {
        heading: -1 if heading in given else rank
        for heading, text in others.items()
        if (rank := headings.tag_rank(text)) is not None
    }
    if len(ranks) > 1:  # as an "Item" column often does
        ranks = {own: rank for own, rank in ranks.items() if rank < 1 or not counts_rows(table.columns[own])} or ranks
    if tag := _only([heading for heading in ranks if ranks[heading] == min(ranks.values())], "name the parts"):
        layout.tag = [tag]
    elif ends := usual_ends(others):
        layout.tag = ends
    elif "index" in others and not all(map(str.isdigit, table.columns["index"])):
        layout.tag = ["index"]
    elif layout.kind is None:
        first = next(iter(others), "Heading")
        raise InputError(
            f"none of the columns {listing(table.columns)} names the parts: head one 'Tag', or 'Type' if a row stands "
            f"for a whole type, or say which it is, as in columns={ {first: 'tag'} }"
        )


def _only(found: Sequence[str], job: str) -> str | None:
    if len(found) > 1:
        raise InputError(f"the columns {listing(found)} could each {job}: dismiss one, as in ignore={found[-1]!r}")
    return found[0] if found else None


def _find_unit_columns(layout: Layout, table: PartsTable, others: Mapping[str, str]) -> None:
    order = list(table.columns)
    for before, heading in itertools.pairwise(order):
        named = re.fullmatch(r"(?i)(.*?)[\s_]*(units?|uom|einheit)", others.get(heading, ""))
        if named is None:
            continue
        meant = meaning_of(named[1])
        owner = layout.heading_of(meant.key) if meant else None if named[1] else before
        if owner not in layout.figures or layout.figures[owner].measure:
            continue
        if headings.dimension_of(layout.figures[owner].key) in (Dimension.TIME, Dimension.RATE):
            layout.unit_columns[owner] = heading


def _settle_beta(layout: Layout) -> None:
    """Beside a scale it is Weibull's shape. Elsewhere it is the share of common causes."""
    if heading := layout.heading_of("beta"):
        is_shape = layout.heading_of("scale", "weibull_scale") and not layout.heading_of("shape", "weibull_shape")
        measure = layout.figures[heading].measure
        layout.figures[heading] = Meaning("weibull_shape" if is_shape and not measure else "common_cause", measure)


def _question_spares(layout: Layout, read_as: Mapping[str, str]) -> None:
    """In a list of parts, spares more often lie in a store than stand by."""
    if (heading := layout.heading_of("spares")) and "standby" not in bare(read_as[heading]):
        warn(
            f"the column {heading!r} is read as installed units that take over at once: confirm with "
            f"columns={ {heading: 'Standby units'} }, or, if they are kept in a store, dismiss it with "
            f"ignore={heading!r}"
        )


def _length_column(others: Mapping[str, str]) -> tuple[str, float]:
    lengths = {heading: metres for heading, text in others.items() if (metres := headings.length_unit(text))}
    if (heading := _only(list(lengths), "give the length")) is None:
        raise InputError("a rate is given for each unit of length, and no column has the lengths: add 'Length (km)'")
    return heading, lengths[heading]


def _may_be_a_figure(heading: str) -> bool:
    return bool(re.search("mtbf|mtt[fr]|fail|repair|outage|lambda|λ|probab|spare|interval", bare(heading)))


def _question(layout: Layout, heading: str, text: str, cells: Sequence[str]) -> None:
    dismiss = f"ignore={heading!r}"
    is_nameless = heading == "index" or heading.startswith("Unnamed: ")
    if not any(cells) or (is_nameless and (counts_rows(cells) or cells[-1] == str(len(cells)))):
        return
    if found := finding(heading, cells):
        warn(
            f"the column {heading!r} may mark parts as out of service ({listing(sorted(found.values))}), and they "
            f"count like all others: take them out of the system, or confirm with {dismiss}"
        )
        return
    holds_units = "unit" in bare(heading) and any(measure_of(cell) for cell in set(cells) - {"A", "D"})
    is_safe = layout.heading_of("undetected_rate") and headings.is_of_safe_failures(text)
    is_label = headings.describes(text) or headings.tag_rank(text) is not None or bare(text) == "status"
    may_count = bare(text) in ("number", "no", "nr") and len(set(cells) - {""}) < sum(map(str.isdigit, cells))
    if holds_units or may_count or not (is_label or is_safe):
        example = next(filter(None, cells))
        raise InputError(
            f"the column {heading!r} (with {example!r:.30}) is not understood, and could change the answer: give it a "
            f"heading such as {_EXAMPLES}, or say what it is with columns={ {heading: '...'} }, or dismiss it with "
            f"{dismiss}"
        )
