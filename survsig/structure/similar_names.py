"""Names that differ so little that one is more likely a slip than a second thing."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from survsig.errors import listing, warn

# Between two digits a mark keeps numbers apart, as in v1_1 and v11.
_JOINING_MARK = re.compile(r"(?<=[^\W\d_])[-_.](?=[^\W_])|(?<=\d)[-_.](?=[^\W\d_])")
_INNER_LETTER = re.compile(r"(?<=[A-Za-z][a-z])[a-z](?=[a-z]{2})")
_PADDING = re.compile(r"(?<=[a-z]{3})0+(?=[1-9])")
_ACCENT = re.compile(r"(?<=[a-z])[\u0300-\u036f]+")
_DIGRAPHS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae", "œ": "oe"})
_BARE_LETTERS = str.maketrans("øłđ\u0131", "oldi")
_SHORTEST_WORD = 2


def warn_of_near_twins(names: Iterable[str], what: str, from_cells: bool = False, are_typed: bool = False) -> None:
    """Case, blanks, width and accents count as slips. In the cells of a table, so do leading zeros and a last stop.

    Names that ``are_typed`` anew at each use may also slip by a hyphen, an underscore, a letter within a word, or
    valve01 for valve1.
    """
    first: dict[str, str] = {}
    names = list(filter(None, names))
    twins = dict.fromkeys(_misspelt(names) if are_typed else ())
    for name in names:
        key = "".join(unicodedata.normalize("NFKC", name).casefold().split())
        if are_typed:
            key = _PADDING.sub("", _JOINING_MARK.sub("", key))
        for spelling in _plain_spellings(key.lstrip("0").rstrip(".,;") if from_cells else key):
            if (earlier := first.setdefault(spelling, name)) != name:
                twins |= dict.fromkeys(sorted([earlier, name]))
    if twins:
        warn(f"{listing(twins)} are read as different {what}: spell them alike if they are one, or else less alike")


def _plain_spellings(key: str) -> list[str]:
    """As a keyboard without accents gives it: Kühlung is Kuehlung or Kuhlung. A lone Ä is no A."""
    if key.isascii() or sum(map(str.isalpha, key)) < _SHORTEST_WORD:
        return [key]
    spellings = (unicodedata.normalize("NFD", key.translate(letters)) for letters in (_DIGRAPHS, _BARE_LETTERS))
    return [_ACCENT.sub("", spelling) for spelling in spellings]


def _misspelt(names: list[str]) -> Iterator[str]:
    """Pairs of which one lacks a letter within a word, or has two of them swapped."""
    known = set(names)
    for name in names:
        for letter in _INNER_LETTER.finditer(name):
            before, after = name[: letter.start()], name[letter.end() :]
            for slip in (before + after, before + after[0] + letter[0] + after[1:]):
                if slip != name and slip in known:
                    yield from sorted([name, slip])
