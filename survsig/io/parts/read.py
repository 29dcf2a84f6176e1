"""Read a parts sheet. docs/parts.md describes its columns."""

import contextlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from survsig.errors import InputError, listing
from survsig.io.parts.placing import placed_parts, resulting_types, retyped
from survsig.io.parts.row_model import completed, row_model
from survsig.io.parts.rows import read_rows
from survsig.io.parts.table import parts_table
from survsig.structure.system import System
from survsig.structure.system_like import SystemLike, plain
from survsig.util.files import naming_the_file
from survsig.util.names import one_or_many


@dataclass(frozen=True, repr=False)
class Parts(SystemLike):
    """What `read_parts` gives. If it has a system, it goes wherever one does, and brings its own models.

    ``models`` and ``types`` are by type. ``system`` is the one that was given, with these types. ``time_unit`` is that
    of the models, if it is known.
    """

    system: System | None
    models: dict[str, Any]
    types: dict[str, tuple[str, ...]]
    time_unit: str | None

    def __repr__(self) -> str:
        return f"<Parts of the types {listing(self.models)}{f', in {self.time_unit}' if self.time_unit else ''}>"

    def _as_system(self, models: Any) -> tuple[System, Any]:
        if self.system is None:
            raise InputError("these parts belong to no system: give it to read_parts, after the sheet")
        return self.system, self.models if models is None else models


def read_parts(
    source: Any,
    system: Any = None,
    *,
    time_unit: str | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Any = None,
    skip_others: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Parts:
    """A model for each row of a parts sheet, whose headings are such as "Tag", "MTBF (h)" and "MTTR (h)".

    source
        A CSV or xlsx file, a DataFrame, or a network `System` whose own columns hold the figures.
    system
        Each of its components must have just one row: its own, or that of its type.
    time_unit
        All times and rates are converted to it. Without it, they must have one unit.
    columns
        Maps a heading that is not understood to one that is: ``{"Reparatur": "MTTR (h)"}``.
    ignore
        The columns that do not bear on the models, though they look as if they might.
    skip_others
        Pass over the rows of parts that are not in the system, as in a sheet of the whole plant.
    sheet, decimal, encoding
        The sheet of a workbook, the decimal mark and the encoding, where the file does not show them.

    >>> from survsig import System, reliability
    >>> sheet = {"Tag": ["a", "b"], "Failure rate (FIT)": [2000, 500]}
    >>> reliability(read_parts(sheet, System.from_formula("s -- a -- b -- t")), times=1000)
    <Curve at time 1000: works 0.997503, failed 0.00249688>
    """
    if isinstance(source, System) and system is not None:
        raise InputError("read_parts takes the sheet first, and then the system")
    system = source if isinstance(source, System) else plain(system)[0]
    if system is not None and not isinstance(system, System):
        raise InputError(f"system={system!r:.60} is not a System: give one, or leave it out")
    if not isinstance(columns, Mapping | None):
        raise InputError(f"columns={columns!r:.60} must map headings to their meanings, as in {{'Name': 'tag'}}")
    with naming_the_file(source) if isinstance(source, str | os.PathLike) else contextlib.nullcontext():
        table = parts_table(source, sheet, encoding)
        ignored = [table.heading(str(name), "ignore=") for name in one_or_many([] if ignore is None else ignore)]
        rows = read_rows(table, time_unit, columns or {}, ignored, decimal)
        components = placed_parts(rows, system, skip_others)
        if missing := [component.name for component in components if component.part is None]:
            raise InputError(f"there is no row for the component {listing(missing)}: add one")
        for component in components:
            assert component.part is not None
            component.values = completed(component.part, component.part.values)
        are_types = system is None and not rows.layout.tag
        types = resulting_types(components, are_types)
        models = {}
        for kind, (first, *_) in types.items():
            with naming_the_file(first.where):
                models[kind] = row_model(first.values)
    members = {kind: () if are_types else tuple(member.name for member in own) for kind, own in types.items()}
    unit = None if rows.unit is None else str(rows.unit)
    return Parts(None if system is None else retyped(system, types), models, members, unit)
