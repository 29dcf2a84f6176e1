"""Names that differ so little that one is more likely a slip than a second thing."""

import unicodedata
from collections.abc import Iterable

from survsig.errors import listing, warn


def warn_of_near_twins(names: Iterable[str], what: str, from_cells: bool = False) -> None:
    """Case, blanks and width count as slips. In the cells of a table, so do leading zeros and a last stop."""
    first: dict[str, str] = {}
    twins: dict[str, None] = {}
    for name in filter(None, names):
        key = "".join(unicodedata.normalize("NFKC", name).casefold().split())
        earlier = first.setdefault(key.lstrip("0").rstrip(".,;") if from_cells else key, name)
        if earlier != name:
            twins |= dict.fromkeys(sorted([earlier, name]))
    if twins:
        warn(f"{listing(twins)} are read as different {what}: spell them alike if they are one, or else less alike")
