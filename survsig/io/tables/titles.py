"""The rows above a table: a plain title is harmless, and one that may speak of the data is a question."""

import re
from collections.abc import Sequence

from survsig.errors import warn
from survsig.io.tables.delimited import Row

# Dates, years and the numbers of things count nothing.
_NO_AMOUNT = re.compile(
    r"\b\d{1,4}[-./]\d\d?[-./]\d{1,4}\b|\b\d\d?:\d\d\b|\b(19|20)\d\d\b(?! ?[a-z])|\b(?!x|n\d)[a-z]+-?\d+\w*"
    r"|\b(table|sheet|page|figure|appendix|rev|revision|version|plant|line|area|site|no)\W+\d+"
)
_ABOUT_THE_DATA = re.compile(
    r"\d|\b(hundred|thousand|million|log|censor|suspen|surviv|running|truncat|cumul|direct|one.way|arcs?\b|both"
    r"|out of|remov|planned|exclu|except|omit|only\b|not\b|other|rest\b)"
)


def question_titles(rows: Sequence[Row], has_known_header: bool = False, header: bool | None = None) -> None:
    """With no known header below it, a row may be part of the table, and only its author can tell."""
    for row in rows:
        text = " ".join(row.cells).strip()
        is_plain = not _ABOUT_THE_DATA.search(_NO_AMOUNT.sub("", text.casefold())) and any(map(str.isalpha, text))
        if row.is_comment or (has_known_header and (header or is_plain)):
            continue
        option = "confirm with header=True, or " if has_known_header and header is None else ""
        warn(
            f"line {row.line} ({text!r:.60}) is skipped as a title: "
            f"if it changes nothing in the table, {option}begin it with #"
        )
