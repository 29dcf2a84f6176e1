"""The one way in which tables are read: from CSV, TSV or xlsx, past titles, empty rows and empty columns."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from survsig.errors import InputError, listing, warn
from survsig.io.tables.delimited import Row, split_text
from survsig.io.tables.titles import question_titles
from survsig.io.tables.workbook import is_workbook, workbook_rows
from survsig.util import limits
from survsig.util.files import PathLike, decoded
from survsig.util.names import distinct_names

# Says whether these cells hold headings that the reader knows.
HeaderTest: TypeAlias = Callable[[Sequence[str]], object]
_MOST_TITLE_ROWS = 30


class Sheet(NamedTuple):
    """The rows that are not empty, as they stand. A workbook and a single column have no delimiter."""

    rows: list[Row]
    delimiter: str | None


def read_sheet(
    content: bytes, path: PathLike, encoding: str | None, sheet: str | None, delimiters: str | None = None
) -> Sheet:
    if is_workbook(content):
        return Sheet(workbook_rows(content, sheet), None)
    if sheet is not None:
        raise InputError("sheet= is for a workbook, and this is a text file: leave it out")
    return Sheet(*split_text(decoded(content, path, encoding), delimiters))


def table_rows(
    rows: list[Row], is_header: HeaderTest, least_columns: int = 2, header: bool | None = False, top: Row | None = None
) -> list[Row]:
    """All of one length, without titles, comments and empty columns.

    Rows above a known header are titles if they look the part, and so are all above ``top``. ``header`` is the user's
    option, which confirms the titles; it is False for a reader that has none.
    """
    if (
        top is None
        and len(rows) > 1
        and rows[0].cells[0] == "#"
        and len(rows[0].cells) == len(rows[1].cells)
        and is_header(rows[0].cells)
    ):
        rows = [Row(rows[0].line, ["", *rows[0].cells[1:]]), *rows[1:]]  # the heading of the row numbers
    start = next((place for place, row in enumerate(rows) if _may_begin(row, least_columns)), None)
    if start is None:
        raise InputError(
            "it has no row of two or more columns: separate them with commas, semicolons or tabs"
            if rows
            else "it is empty"
        )
    start = _past_titles(rows, start, is_header, least_columns) if top is None else rows.index(top)
    question_titles(rows[:start], bool(is_header(rows[start].cells)), header)
    rows = [rows[start], *_without_comments(rows[start + 1 :])]
    widest = max((len(row.cells) for row in rows), default=0)
    limits.require_at_most(widest * len(rows), limits.CELLS, "cells")
    used = [place for place in range(widest) if any(place < len(row.cells) and row.cells[place] for row in rows)]
    return [row if len(row.cells) == len(used) == widest else _picked(row, used) for row in rows]


def _past_titles(rows: list[Row], start: int, is_header: HeaderTest, least_columns: int) -> int:
    for place, row in enumerate(rows[start : start + _MOST_TITLE_ROWS], start):
        may_be_header = _may_begin(row, least_columns) and is_header(row.cells)
        if may_be_header and not _stands_apart(rows[place : place + 3], is_header):
            return place if all(_may_be_title(above, row) for above in rows[start:place]) else start
    return start


def _stands_apart(rows: Sequence[Row], is_header: HeaderTest) -> bool:
    """Whether the first row is a title that holds a delimiter, as "Seal lives, plant B" does, above the real header."""
    if len(rows) < 3:
        return False
    title, header, first = rows
    is_apart = header.line - title.line > first.line - header.line or len(title.cells) < len(header.cells)
    return is_apart and header.filled > 1 and _may_be_title(title, header) and bool(is_header(header.cells))


def _picked(row: Row, places: list[int]) -> Row:
    cells = [row.cells[place] if place < len(row.cells) else "" for place in places]
    return Row(row.line, cells, sum(place < len(row.cells) for place in places))


def _may_begin(row: Row, least_columns: int) -> bool:
    # A heading may begin with #, as in #from.
    return row.filled >= least_columns and not _is_remark(row)


def _is_remark(row: Row) -> bool:
    return row.is_comment and (row.filled == 1 or bool(re.match(r"[#%]+(\s|$)", row.cells[0])))


def _without_comments(rows: list[Row]) -> list[Row]:
    """A few rows that begin with # were commented out. If most do, that is how their names are written."""
    if not (marked := [row for row in rows if row.is_comment]):
        return rows
    doubtful = [row.line for row in marked if not _is_remark(row)]
    if 2 * len(doubtful) > len(rows) - len(marked) + len(doubtful):
        return [row for row in rows if not _is_remark(row)]
    if doubtful:
        warn(f"line {listing(doubtful)} begins with a mark for comments, and is skipped")
    return [row for row in rows if not row.is_comment]


def _may_be_title(row: Row, header: Row) -> bool:
    return row.filled < header.filled or any(cell.endswith(":") or " " in cell for cell in row.cells)


def by_column(rows: Sequence[Row], has_header: bool) -> tuple[dict[str, list[str]], list[int]]:
    """The columns, and each row's line. Without a header, columns are numbered from 1."""
    headings = [str(place + 1) for place in range(len(rows[0].cells))]
    if has_header:
        header, *rows = rows
        # A heading may be empty, but its cell must be there.
        width = len(header.cells) if header.written is None else header.written
        for row in rows:
            if row.cells == header.cells:
                raise InputError(f"line {row.line} repeats the header: remove it")
            if any(row.cells[width:]):
                raise InputError(f"line {row.line} has more cells than the header: quote any that holds a delimiter")
        headings = distinct_names((cell or f"Unnamed: {place}" for place, cell in enumerate(header.cells)), "column")
    columns = {heading: [row.cells[place] for row in rows] for place, heading in enumerate(headings)}
    return columns, [row.line for row in rows]


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether these are the numbers from 0 or 1 on, and enough of them for that to be no accident."""
    return len(cells) > 2 and cells[0] in ("0", "1") and all(c == str(n) for n, c in enumerate(cells, int(cells[0])))
