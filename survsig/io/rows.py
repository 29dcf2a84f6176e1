"""Split delimited text into rows, however a spreadsheet or a person wrote it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from survsig.errors import InputError, warn
from survsig.names import distinct_names

_DELIMITERS = "\t;,| "
# Spreadsheets write 7 as 7.0 in a column with gaps, and as ="7" to keep it text.
_DRESSED_UP = re.compile(r'([0-9]+)[.,]0|="(.*)"')
_BLANKS = " \t\n\xa0\u200b\u202f\ufeff"


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def split_rows(text: str) -> list[Row]:
    """The rows of a table of two or more columns, all of one length, without empty rows and columns or a title."""
    if declared := re.match(r'"?sep=(.)"?\s*?\n', text):
        rows = _split("\n" + text[declared.end() :], declared[1])
    else:
        rows = _best_split(text)
    start = next((place for place, row in enumerate(rows) if _begins_table(row)), None)
    if start is None:
        raise InputError("it has no row of two or more columns: separate them with commas, semicolons or tabs")
    for row in rows[:start]:
        if not row.cells[0].startswith("#"):
            warn(f"line {row.line} ({' '.join(row.cells).strip()!r:.60}) is skipped as a title")
    rows = [row for row in rows[start:] if row.filled > 1 or not row.cells[0].startswith("#")]
    used = sorted({place for row in rows for place, cell in enumerate(row.cells) if cell})
    return [Row(line, [cells[place] if place < len(cells) else "" for place in used]) for line, cells in rows]


def _begins_table(row: Row) -> bool:
    return row.filled > 1 and not re.match(r"#(\s|$)", row.cells[0])


def _best_split(text: str) -> list[Row]:
    """By the delimiter that gives most rows one length. Blanks count only where no other delimiter is usual."""
    best: list[Row] = []
    faults: list[InputError] = []
    most = 0
    for delimiter in (delimiter for delimiter in _DELIMITERS if delimiter in text):
        if delimiter == " " and (2 * most > len(best) or faults):
            break
        try:
            rows = _split(text, delimiter)
        except InputError as fault:
            faults.append(fault)
            continue
        lengths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        if lengths and max(lengths.values()) > most:
            best, most = rows, max(lengths.values())
    if faults and 2 * most <= len(best):
        raise faults[0]
    return best


def _split(text: str, delimiter: str) -> list[Row]:
    # Blanks after a closing quote are harmless, but the strict reader would refuse them.
    blanks = re.escape(" \t\xa0".replace(delimiter, ""))
    text = re.sub(rf'(?<=[^\n{re.escape(delimiter)}])"[{blanks}]+(?={re.escape(delimiter)}|$)', '"', text, flags=re.M)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append(Row(line, [_plain(cell) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line} is malformed ({error}): check its quotes") from None
    return [row for row in rows if row.filled]


def _plain(cell: str) -> str:
    cell = cell.strip(_BLANKS)
    return match[1] or match[2] if (match := _DRESSED_UP.fullmatch(cell)) else cell


def by_column(rows: Sequence[Row], has_header: bool) -> tuple[dict[str, list[str]], list[str]]:
    """The columns, and each row's place for messages. Without a header, columns are numbered from 1."""
    headings = [str(place + 1) for place in range(len(rows[0].cells))]
    if has_header:
        header, *rows = rows
        last = max(place for place, cell in enumerate(header.cells) if cell)
        for row in rows:
            if any(row.cells[last + 1 :]):
                raise InputError(f"line {row.line} has more cells than the header: quote any that holds a delimiter")
            if row.cells == header.cells:
                raise InputError(f"line {row.line} repeats the header: remove it")
        headings = distinct_names((cell or f"Unnamed: {place}" for place, cell in enumerate(header.cells)), "column")
    columns = {heading: [row.cells[place] for row in rows] for place, heading in enumerate(headings)}
    return columns, [f"line {row.line}" for row in rows]
