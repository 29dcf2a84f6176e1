"""One table, saved in the ways that people and spreadsheets save it."""

import csv
import io

import openpyxl


def text(rows, delimiter=",", end="\n", decimal=".", **options):
    file = io.StringIO()
    cells = [[repr(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(file, delimiter=delimiter, lineterminator=end, **options).writerows(cells)
    return file.getvalue()


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def numbered(rows, heading=""):
    return [[heading, *rows[0]], *([number, *row] for number, row in enumerate(rows[1:], 1))]


SPELLINGS = {
    "clean": text,
    "tabs": lambda rows: text(rows, "\t"),
    "semicolons": lambda rows: text(rows, ";", decimal=","),
    "quoted-decimal-commas": lambda rows: text(rows, decimal=",", quoting=csv.QUOTE_ALL),
    "declared-delimiter": lambda rows: "sep=;\n" + text(rows, ";"),
    "byte-order-mark": lambda rows: text(rows, end="\r\n").encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", end="\r\n").encode("utf-16"),
    "utf-16-unmarked": lambda rows: text(rows).encode("utf-16-be"),
    "old-mac": lambda rows: text(rows, end="\r"),
    "empty-rows": lambda rows: "\n" + text([rows[0], [], *rows[1:], [""] * len(rows[0])]) + "\n\n",
    "empty-columns": lambda rows: text([["", *row, ""] for row in rows]),
    "spaces": lambda rows: text([[f" {cell} " for cell in row] for row in rows]),
    "row-numbers": lambda rows: text(numbered(rows)),
    "named-row-numbers": lambda rows: text(numbered(rows, "rownames")),
    "comments": lambda rows: "# made by hand\n" + text(rows),
    "xlsx": lambda rows: workbook(data=rows),
    "xlsx-with-margins": lambda rows: workbook(data=[[], *([None, *row] for row in rows)]),
    "xlsx-as-text": lambda rows: workbook(data=[list(map(str, row)) for row in rows]),
    "title": lambda rows: "Survey of the north plant\n\n" + text(rows),
    "padded-titles": lambda rows: text(
        [["Survey"] + [""] * len(rows[0]), ["Plant:", "North"], *rows], ";", decimal=","
    ),
    "xlsx-title": lambda rows: workbook(data=[["Survey of 2020"], [], *rows]),
}
# These are read as well, with a warning.
DOUBTFUL_SPELLINGS = {
    "title-with-a-count": lambda rows: "Survey of 50 units\n\n" + text(rows),
    "code-page": lambda rows: ("# étude\n" + text(rows)).encode("cp1252"),
}
