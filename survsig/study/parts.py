"""A study's models from a parts sheet or from a network's own columns, with what ``[models]`` adds to them."""

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from survsig.components.description import Layer
from survsig.errors import InputError, listing, warn
from survsig.io.parts.headings import meaning_of
from survsig.io.parts.placing import Placed, placed_parts, resulting_types, retyped
from survsig.io.parts.rows import PartsSheet, positive_numbers, read_rows
from survsig.io.parts.table import PartsTable, network_table, parts_table
from survsig.structure.graphs.link_columns import matching
from survsig.structure.system import System
from survsig.study.completion import add_models, refuse_split_inference
from survsig.study.models import StudyModel, read_model
from survsig.study.schema import Sources, StudyTable
from survsig.util.files import naming_the_file
from survsig.util.names import one_or_many

_FILE_KEYS = {"sheet": (str,), "encoding": (str,)}


class StudyParts(NamedTuple):
    """``groups`` has, for each type as the study names it, the types that it has become."""

    system: System
    models: dict[str, StudyModel]
    groups: dict[str, list[str]]


def has_parts(study: StudyTable, system: System) -> bool:
    if "parts" in study or _lengths_named(study.table("models", optional=True)):
        return True
    if "models" in study or (graph := system._graph) is None:
        return False
    return any(meaning_of(heading) for heading in (*graph.node_attributes, *graph.link_attributes))


def question_unread_columns(study: StudyTable, system: System) -> None:
    """Where ``[models]`` says how parts are repaired, and the network's own columns may say otherwise."""
    given = study.table("models", optional=True)
    keys = {key for name in given if isinstance(given.entry(name), dict) for key in given.entry(name)}
    if "parts" in study or (graph := system._graph) is None or keys.isdisjoint(("mtbf", "mttr", "per")):
        return
    settled = [*_dismissed(study), *_lengths_named(given)]
    headings = [*graph.node_attributes, *graph.link_attributes]
    if unread := [heading for heading in headings if meaning_of(heading) and not matching(heading, settled)]:
        warn(
            f"the network's column {listing(unread)} is not used: add a table [parts] to take the models from it, or "
            f"confirm with ignore = {unread} under [system]"
        )


def _dismissed(study: StudyTable) -> list[str]:
    return list(map(str, one_or_many(study.table("system").get("ignore", list, str, default=[]))))


def read_study_parts(study: StudyTable, sources: Sources, system: System) -> StudyParts:
    options = study.table("parts", optional=True)
    options.allow("file", "columns", "ignore", "skip_others", "decimal", *_FILE_KEYS)
    given = study.table("models", optional=True)
    file = options.get("file", str, default=None)
    decimal = options.get("decimal", str, default=None)
    table = sheet = None
    with _in_the_studys_words(), naming_the_file(file) if file else contextlib.nullcontext():
        if "parts" in study or "models" not in study:
            table = parts_table(sources.found(file) if file else system, **options.present(_FILE_KEYS))
            settled = [*_lengths_named(given), *([] if file else _dismissed(study))]
            sheet = _read_sheet(table, options, settled, sources)
        components = placed_parts(sheet, system, options.get("skip_others", bool, default=False))
        add_models(components, given, system)
        _add_lengths(components, table if file else None, system, decimal)
        types = resulting_types(components)
        refuse_split_inference(types, given, system)
    if file and sheet:
        sources.note(file, _described(sheet, components))
    groups = {name: [name] for name in types}
    kinds = {name: kind for kind, names in system.types.items() for name in names}
    for name, members in types.items():
        for kind in {members[0].kind, kinds[members[0].name]} - types.keys():
            groups.setdefault(kind, []).append(name)
    return StudyParts(retyped(system, types), _models(types, sources, file), groups)


@contextlib.contextmanager
def _in_the_studys_words() -> Iterator[None]:
    """The reader's advice is written as Python."""
    try:
        yield
    except InputError as error:
        advice = re.sub(r"columns=\{(.*): ('.*')\}", r"columns = { \1 = \2 } under [parts]", str(error))
        advice = re.sub(r"ignore=('[^']*')", r"ignore = \1 under [parts]", advice)
        raise type(error)(advice.replace("skip_others=True", "skip_others = true under [parts]")) from None


def _lengths_named(given: StudyTable) -> list[str]:
    tables = [given.table(name) for name in given if isinstance(given.entry(name), dict)]
    return [table.get("per", str) for table in tables if "per" in table]


def _read_sheet(table: PartsTable, options: StudyTable, others: Sequence[str], sources: Sources) -> PartsSheet:
    ignored = one_or_many(options.get("ignore", list, str, default=[]))
    settled = [table.heading(str(name), "parts.ignore") for name in ignored]
    settled += [heading for name in others if (heading := matching(name, table.columns))]
    columns = options.get("columns", dict, default={})
    sheet = read_rows(table, sources.time_unit, columns, settled, options.get("decimal", str, default=None))
    if sources.time_unit is None:
        sources.note_unit("the parts sheet", sheet.unit)
    return sheet


def _described(sheet: PartsSheet, components: Sequence[Placed]) -> str:
    rows = len({component.part.place for component in components if component.part})
    text = f"{rows:,} of its {len(sheet.parts):,} rows, with {listing(sheet.layout.figures)}"
    return text + (f"; {listing(sheet.layout.unused)} not used" if sheet.layout.unused else "")


def _add_lengths(components: Sequence[Placed], table: PartsTable | None, system: System, decimal: str | None) -> None:
    """``per`` becomes the column's name with each component's own figure in it."""
    by_column: dict[str, list[int]] = {}
    for number, component in enumerate(components):
        if "per" in component.values:
            by_column.setdefault(component.values["per"], []).append(number)
    for name, numbers in by_column.items():
        if table is not None and (matching(name, table.columns) or system._graph is None):
            if lacking := [components[number].name for number in numbers if components[number].part is None]:
                raise InputError(f"there is no row for {listing(lacking)}, to give its {name!r}: add one")
            source = table
            places = [part.place for number in numbers if (part := components[number].part)]
        elif system._graph is None:
            raise InputError(f"per = {name!r} needs a column of that name: give it in a parts sheet, under [parts]")
        else:
            source = network_table(system)
            places = numbers
        lengths = positive_numbers(source, source.heading(name, "per"), places, decimal)
        for number, place in zip(numbers, places, strict=True):
            components[number].values["per"] = (name, lengths[place])


def _models(types: Mapping[str, Sequence[Placed]], sources: Sources, file: str | None) -> dict[str, StudyModel]:
    models = {}
    learnt: dict[str, Layer] = {}
    for name, (first, *_) in types.items():
        values = dict(first.values)
        per = values.pop("per", None)
        owner = name if first.part else first.kind
        table = StudyTable({owner: values}, "" if first.part else "models")
        place = f"{file}: {first.where}" if file else first.where
        with naming_the_file(place) if first.part else contextlib.nullcontext():
            models[name] = read_model(table, owner, sources, per, learnt, is_from_sheet=bool(first.part))
    return models
