"""Read a signature, saved or as a table."""

from collections.abc import Sequence
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.io.tables.numerals import checked_decimal, is_numeral, parsed_numbers
from survsig.io.tables.read import by_column, counts_rows, read_sheet, table_rows
from survsig.signature import table
from survsig.signature.cells import parse_fraction
from survsig.signature.survival import SurvivalSignature
from survsig.structure.graphs.link_columns import bare
from survsig.util.files import PathLike, naming_the_file, read_bytes
from survsig.util.names import distinct_names, one_or_many

_OWN_COLUMNS = (table.PROBABILITY, table.FAILURE, *table.OF_SAMPLING, *(end[table.FAILURE] for end in table.BOUNDS))
_SPELT = {bare(name): name for name in _OWN_COLUMNS}
_ROW_NUMBERS = ("rownames", "row", "index", "id", "no", "nr", "")


def read_signature(
    path: PathLike, *, types: Any = None, decimal: str | None = None, sheet: str | None = None,
    encoding: str | None = None,
) -> SurvivalSignature:  # fmt: skip
    """What `SurvivalSignature.save` wrote, or ReliabilityTheory's table as CSV, TSV or xlsx.

    ``types`` names the first columns of a table that has no header. The other options are those of `read_lifetimes`.
    """
    import pandas as pd

    content, decimal = read_bytes(path), checked_decimal(decimal)
    if content[:200].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip().startswith(b"{"):
        return SurvivalSignature.load(path)
    with naming_the_file(path):
        found = read_sheet(content, path, encoding, sheet)
        rows = table_rows(found.rows, lambda cells: _SPELT.keys() & map(bare, cells))
        has_header = not all(is_numeral(cell) or parse_fraction(cell) is not None for cell in rows[0].cells)
        columns, lines = by_column(rows, has_header)
        names = _names(list(columns), has_header, types)
        frame = pd.DataFrame(index=pd.Index(lines))
        for name, cells in zip(names, columns.values(), strict=True):
            if bare(name) in _ROW_NUMBERS and counts_rows(cells) and len(columns) > 2:
                continue
            if name not in _OWN_COLUMNS and not any(map(is_numeral, cells)):
                warn(f"the column {name!r} holds no numbers, and is not used")
                continue
            are_fractions = any("/" in cell for cell in cells) and None not in map(parse_fraction, cells)
            # Every number here is a whole count or lies below 1, so a comma can only be a decimal one.
            mark = decimal or ("," if any("," in cell for cell in cells) else ".")
            frame[name] = cells if are_fractions else parsed_numbers(cells, lines, name, found.delimiter, mark)
        return SurvivalSignature.from_frame(frame)


def _names(headings: Sequence[str], has_header: bool, types: Any) -> list[str]:
    if has_header:
        if types is not None:
            raise InputError(f"types= is for a table with no header, and this one has {listing(headings)}")
        return distinct_names((_SPELT.get(bare(heading), heading) for heading in headings), "column")
    if types is None or len(one_or_many(types)) != len(headings) - 1:
        raise InputError(f"it has no header: name its first {len(headings) - 1} columns with types=")
    return distinct_names([*one_or_many(types), table.PROBABILITY], "type")
