"""How large an input may be. docs/limits.md lists these; they are far above real use, and only stop accidents."""

import re

from survsig.errors import TooLargeError

FILE_BYTES = 500_000_000
ROWS = 10_000_000
CELLS = 100_000_000
NESTING = 200


def require_at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLargeError(f"it has more than {limit:,} {what}, which is the most that survsig reads")


def require_shallow(text: str, brackets: str) -> None:
    """``text`` must have had its strings and comments removed. ``brackets`` are pairs, such as "[]{}"."""
    depth = 0
    for match in re.finditer(f"[{re.escape(brackets)}]", text):
        depth += 1 if match[0] in brackets[::2] else -1
        require_at_most(depth, NESTING, "levels of nesting")
