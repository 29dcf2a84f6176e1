"""Split delimited text into rows, however a spreadsheet or a person wrote it."""

import csv
import io
import re
from collections import Counter
from typing import NamedTuple

from survsig.errors import InputError
from survsig.util import limits

_DELIMITERS, _NO_DELIMITER = "\t;,| ", "\x1f"
_CHARACTERS_TRIED = 100_000
# Spreadsheets write 7 as 7.0 in a column with gaps, and as ="7" or '=a to keep it text.
_DRESSED_UP = re.compile(r"""([0-9]+)[.,]0|="(.*)"|'([-+=@].*)""")
_BLANKS = " \t\n\xa0\u200b\u202f\ufeff"


class Row(NamedTuple):
    line: int
    cells: list[str]
    # How many of the cells stood in the file, if some were added to fill the row.
    written: int | None = None

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def is_comment(self) -> bool:
        """A spreadsheet's errors, such as #DIV/0!, are none."""
        return self.cells[0].startswith(("#", "%")) and not re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|#NV|####+", self.cells[0])


def split_text(text: str, delimiters: str | None = None) -> tuple[list[Row], str | None]:
    """The rows that are not empty, and the delimiter if there is one."""
    limits.require_at_most(text.count("\n"), limits.ROWS, "rows")
    if declared := re.match(r'"?sep=([^"\n])"?\s*?\n', text):
        return _split("\n" + text[declared.end() :], declared[1]), declared[1]
    delimiter = _best_delimiter(text, _DELIMITERS if delimiters is None else delimiters)
    return _split(text, delimiter or _NO_DELIMITER), delimiter


def _best_delimiter(text: str, delimiters: str) -> str | None:
    """The one that gives most rows one length. Blanks count only where no other delimiter is usual."""
    # The head of a long file tells as much, if it ends outside any quotes.
    head = text[: text.find("\n", _CHARACTERS_TRIED) + 1] or text
    text = text if head.count('"') % 2 else head
    faults: list[InputError] = []
    best, most, total = None, 0, 0
    for delimiter in (delimiter for delimiter in delimiters if delimiter in text):
        if delimiter == " " and (2 * most > total or faults):
            break
        try:
            rows = _split(text, delimiter)
        except InputError as fault:
            faults.append(fault)
            continue
        lengths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        if lengths and max(lengths.values()) > most:
            best, most, total = delimiter, max(lengths.values()), len(rows)
    if faults and 2 * most <= total:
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
            rows.append(Row(line, list(map(plain, cells))))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line} is malformed ({error}): check its quotes") from None
    return [row for row in rows if row.filled]


def plain(cell: str) -> str:
    cell = cell.strip(_BLANKS)
    return match[1] or match[2] or match[3] or "" if (match := _DRESSED_UP.fullmatch(cell)) else cell
