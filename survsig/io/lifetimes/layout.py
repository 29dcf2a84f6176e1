"""Where a table of lifetimes begins, and whether it is one column, which other tables never are."""

import re
from collections.abc import Sequence

from survsig.errors import InputError, listing
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.cells import duration_in, is_time, range_in, unmarked
from survsig.io.lifetimes.dates import is_date
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.table import Column, Table
from survsig.io.lifetimes.time_units import plain_unit
from survsig.io.tables.delimited import Row
from survsig.io.tables.numerals import PLACEHOLDERS, Suffixed
from survsig.io.tables.read import Sheet, by_column, read_sheet, table_rows
from survsig.structure.graphs.link_columns import words
from survsig.util.files import PathLike

_ROWS_LOOKED_AT = 1000


def file_table(content: bytes, path: PathLike, options: Options) -> Table:
    sheet = read_sheet(content, path, options.encoding, options.sheet)
    if _is_one_column(sheet, options.decimal, options.time is not None):
        sheet = read_sheet(content, path, options.encoding, options.sheet, delimiters="")
    rows = _from_the_header_on(sheet.rows, options.header)
    has_header = _has_header(rows[0]) if options.header is None else options.header
    if has_header and len(rows) > 2 and _continues_the_header(*rows[:_ROWS_LOOKED_AT]):
        rows = [_joined_header(rows[0], rows[1]), *rows[2:]]
    columns, lines = by_column(rows, has_header)
    if not lines:
        raise InputError("it has a header and no rows")
    notes = " ".join(" ".join(row.cells) for row in sheet.rows[:_ROWS_LOOKED_AT] if row.line < rows[0].line)
    return Table({name: _column(name, cells) for name, cells in columns.items()}, lines, sheet.delimiter, notes)


def _column(name: str, cells: list[str]) -> Column:
    """Where the heading names no unit, that in a workbook's number format counts."""
    column = Column(name, cells)
    suffixes = {cell.suffix for cell in cells if isinstance(cell, Suffixed)}
    units = set(filter(plain_unit, suffixes))
    if column.unit is not None or not units:
        return column
    shown = [f"{cell} {cell.suffix}" if isinstance(cell, Suffixed) and cell.suffix in units else cell for cell in cells]
    return Column(name, shown)


def _continues_the_header(header: Row, second: Row, *rows: Row) -> bool:
    """A second line gives units, or divides a merged heading. It has words only where the rows below have values."""
    is_evident = False
    for place, (above, cell) in enumerate(zip(header.cells, second.cells, strict=True)):
        if cell in ("", above) or cell.strip("()[]") == "-":
            continue
        has_values = any(_is_value(row.cells[place]) for row in rows)
        if _is_value(cell) or cell.casefold() in PLACEHOLDERS or (above and not has_values):
            return False
        is_evident |= has_values and (bool(plain_unit(cell)) or (place > 0 and not above))
    return is_evident


def _joined_header(header: Row, second: Row) -> Row:
    headings, merged = [], ""
    for above, cell in zip(header.cells, second.cells, strict=True):
        below = "" if cell == above or cell.strip("()[]") == "-" else cell
        headings.append(f"{above or (merged if below else '')} {below}".strip())
        if plain_unit(below) and headings[-1] != below:
            headings[-1] = f"{above or merged} ({below.strip('()[]')})"
        merged = (above or merged) if below else ""
    return Row(header.line, headings)


def _is_value(cell: str) -> bool:
    return is_time(cell) or is_date(cell) or bool(range_in(cell) or duration_in(unmarked(cell)[0]))


def is_known_header(cells: Sequence[str]) -> bool:
    known = (headings.TIME, headings.STATUS, headings.INSTALLED, headings.REMOVED)
    has_word = any(pattern.search(words(cell)) for cell in cells for pattern in known)
    return has_word and not any(_is_value(cell) or cell == "-" or re.match(r"[\d.,]+ ", cell) for cell in cells)


def _is_one_column(sheet: Sheet, decimal: str | None, time_is_named: bool) -> bool:
    """Whether it was split only at the blanks of a heading, at decimal commas, between thousands or before a unit."""
    head = sheet.rows[:_ROWS_LOOKED_AT]
    joined = [unmarked(" ".join(row.cells))[0] for row in head] if sheet.delimiter == " " else []
    if joined and 2 * sum(bool(duration_in(line)) or is_date(line) for line in joined) >= len(joined):
        return True
    rows = [row for row in head if any(map(is_time, row.cells)) and not any(map(str.isalpha, row.cells[0][:1]))]
    if sheet.delimiter is None or 2 * len(rows) < len(head) - 3 or not rows:
        return False
    widths = {row.filled if sheet.delimiter == " " else len(row.cells) for row in rows}
    if widths == {1} or (sheet.delimiter == " " and 2 * sum(row.filled == 1 for row in rows) > len(rows)):
        return True
    above = [len(row.cells) for row in head if row.line < rows[0].line]
    if above[-1:] == [max(widths)] or not all(is_time(sheet.delimiter.join(row.cells)) for row in rows):
        return False
    if sheet.delimiter == " ":
        has_short_lead = any(row.filled > 1 and len(row.cells[0]) < 3 for row in rows)
        return (
            has_short_lead
            and len(widths) > 1
            and all(re.fullmatch(r"\d{3}([.,]\d*)?", cell) for row in rows for cell in row.cells[1:])
        )
    if decimal == "," or len(widths) > 1:
        return True
    if decimal is None and not time_is_named and widths == {2} and all("".join(row.cells).isdigit() for row in rows):
        raise InputError(
            f"line {rows[0].line} ({','.join(rows[0].cells)!r}) could be two columns or one number: give time=1 and "
            "the like for columns, or decimal=',' for a decimal comma"
        )
    return False


def _from_the_header_on(rows: list[Row], header: bool | None) -> list[Row]:
    head = rows[:_ROWS_LOOKED_AT]
    timed = [row for row in head if any(map(is_time, row.cells))]
    # A title may hold a date too, so other values count only where numbers are scarce.
    if 2 * len(timed) < len(head) - 1 or not timed:
        timed = [row for row in head if any(map(_is_value, row.cells))]
    is_wide = 2 * sum(row.filled > 1 for row in timed) > len(timed)
    above = [row for row in rows if timed and row.line < timed[0].line and not _is_blank(row)]
    while above and _is_damaged_time(above[-1]):
        del above[-1]
    # The last line above a single column is its heading. So is a lone heading beside columns that have none.
    if above and header is not False and (not is_wide or _is_lone_heading(above, timed[0])):
        return table_rows(rows, is_known_header, 1, header, top=above[-1])
    return table_rows(rows, is_known_header, 2 if is_wide else 1, header=header)


def _has_header(first: Row) -> bool:
    if any(_is_value(cell) or cell.casefold() in PLACEHOLDERS - {""} for cell in first.cells):
        return False
    if _is_damaged_time(first):
        raise InputError(
            f"line {first.line} ({listing(first.cells)}) is neither numbers nor plainly a header: say header="
        )
    return True


def _is_blank(row: Row) -> bool:
    return row.is_comment or all(cell.casefold() in PLACEHOLDERS for cell in row.cells)


def _is_damaged_time(row: Row) -> bool:
    """Such as "12O", "about 30" or "#REF!", which must not pass for a heading."""
    looks = (re.search(r"^\d|\s[\d.,]+$|^#.*[!?]$|^inf", cell.casefold()) for cell in row.cells if cell)
    return all(looks) and not is_known_header(row.cells)


def _is_lone_heading(above: list[Row], first: Row) -> bool:
    *titles, last = above
    if any(row.filled > 1 and is_known_header(row.cells) for row in titles):
        return False
    is_over_times = any(heading and is_time(cell) for heading, cell in zip(last.cells, first.cells, strict=False))
    is_as_wide = last.filled == 1 < len(last.cells) == len(first.cells)
    return is_as_wide and is_over_times and (not last.cells[0] or is_known_header(last.cells))
