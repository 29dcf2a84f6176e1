"""What a report's page is made of."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

_MOST_ROWS = 15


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


def first_rows(headings: Sequence[str], rows: Iterable[Sequence[object]], total: int) -> Table:
    shown = [row for row, _ in zip(rows, range(_MOST_ROWS), strict=False)]
    return Table(headings, shown, total - len(shown))
