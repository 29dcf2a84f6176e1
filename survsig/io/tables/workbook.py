"""The rows of a sheet of an xlsx workbook, through openpyxl."""

import contextlib
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from survsig.errors import InputError, listing, suggestion
from survsig.io.tables.delimited import Row, plain
from survsig.io.tables.numerals import Suffixed, Typed
from survsig.structure.graphs.link_columns import matching
from survsig.util import limits

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
# As in 0.0 "days". A comma before the word would divide the number by a thousand.
_SUFFIX = re.compile(r'(?:General|[#0,.]*[#0])[\\ ]*("[^"]+"|(?:\\[A-Za-z])+)(?:;.*)?')


def is_workbook(content: bytes) -> bool:
    if content.startswith(_OLD_EXCEL):
        raise InputError("it is an old or a password-protected Excel file: save it as a plain .xlsx or as CSV")
    return content.startswith(_ZIP)


def workbook_rows(content: bytes, sheet: str | None) -> list[Row]:
    with _as_input_errors():
        archive = zipfile.ZipFile(io.BytesIO(content))
        limits.require_at_most(
            sum(part.file_size for part in archive.infolist()), 2 * limits.FILE_BYTES, "bytes unpacked"
        )
        parts = [archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))]
        if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts):
            raise InputError("it declares XML entities, which are not expanded: save it again from a spreadsheet")
        has_formulas = any(b"<f>" in part or b"<f " in part or b":f>" in part for part in parts)
        chosen = _chosen(_sheets(content, True), sheet)
        rows = list(_rows(chosen))
        if any(b"<numFmt " in part for part in parts):
            _add_suffixes(rows, chosen)
        if any(b"mergeCell " in part for part in parts):
            _fill_merged_labels(rows, archive.read(chosen._worksheet_path))
        if has_formulas:
            _require_results(rows, _sheets(content, False)[chosen.title], chosen)
    # A workbook leaves out the empty cells at the end of a row.
    rows = [row for row in rows if row.filled]
    widest = max((len(row.cells) for row in rows), default=0)
    limits.require_at_most(widest * len(rows), limits.CELLS, "cells")
    return [Row(row.line, row.cells + [""] * (widest - len(row.cells))) for row in rows]


@contextlib.contextmanager
def _as_input_errors() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"it is not a readable xlsx workbook ({error!r:.80}): save it again as .xlsx or CSV") from None


def _sheets(content: bytes, as_values: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=as_values, keep_links=False)
    sheets: list[Any] = book.worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # some writers state too few rows, and the rest would be lost
    return {sheet.title: sheet for sheet in sheets}


def _chosen(sheets: dict[str, Any], name: str | None) -> Any:
    if name is not None:
        if (title := matching(str(name), sheets)) is None:
            raise InputError(f"it has no sheet {name!r}: {suggestion(str(name), sheets)}")
        return sheets[title]
    used = [title for title, sheet in sheets.items() if any(row.filled for row in _rows(sheet))]
    if len(used) != 1:
        raise InputError(
            f"it has the sheets {listing(used)}: choose one with sheet= (--sheet)" if used else "it is empty"
        )
    return sheets[used[0]]


def _rows(sheet: Any) -> Iterator[Row]:
    cells = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        limits.require_at_most(line, limits.ROWS, "rows")
        limits.require_at_most(cells := cells + len(values), limits.CELLS, "cells")
        yield Row(line, list(map(_text, values)))


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Typed(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.timedelta) and value.days >= 0:  # as the format [h]:mm:ss shows it
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return "" if value is None else plain(unicodedata.normalize("NFC", str(value)))


def _add_suffixes(rows: list[Row], sheet: Any) -> None:
    for row, cells in zip(rows, sheet.iter_rows(), strict=True):
        for place, cell in enumerate(cells):
            if isinstance(row.cells[place], Typed) and (match := _SUFFIX.fullmatch(cell.number_format)):
                number = Suffixed(row.cells[place])
                number.suffix = match[1].replace("\\", "").strip('" ')
                row.cells[place] = number


def _fill_merged_labels(rows: list[Row], sheet_xml: bytes) -> None:
    """A label that is merged over several rows belongs to each. A number may be their total, unless it comes first."""
    from openpyxl.utils import column_index_from_string

    filled = 0
    for letters, first, last in _MERGED_DOWN.findall(sheet_xml):
        place = column_index_from_string(letters.decode()) - 1
        merged = rows[int(first) - 1 : int(last)]
        limits.require_at_most(filled := filled + len(merged) * (place + 1), limits.CELLS, "cells")
        if not merged or place >= len(merged[0].cells):
            continue
        label = merged[0].cells[place]
        if isinstance(label, Typed) and any(merged[0].cells[:place]):
            continue
        for row in merged[1:]:
            if row.filled:
                row.cells.extend([""] * (place + 1 - len(row.cells)))
                row.cells[place] = label


def _require_results(rows: list[Row], formulas: Any, results: Any) -> None:
    """A workbook that a program wrote may hold formulas that no spreadsheet has worked out yet."""
    for row, written, found in zip(rows, formulas.iter_rows(), results.iter_rows(), strict=True):
        for cell, result in zip(written, found, strict=True):
            if cell.data_type == "f" and result.value is None and result.data_type == "n":
                raise InputError(f"row {row.line} has a formula with no result: open the workbook and save it again")
