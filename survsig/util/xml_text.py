"""Parse XML that can only be data."""

import re
from xml.etree import ElementTree

from survsig.errors import InputError
from survsig.util import limits


def declared_encoding(content: bytes) -> str | None:
    match = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", content)
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def parse_xml(text: str) -> ElementTree.Element:
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not expanded: write their text in place")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"it is not valid XML: {error}") from None
    layer = [root]
    depth = 0
    while layer := [child for element in layer for child in element]:
        limits.require_at_most(depth := depth + 1, limits.NESTING, "levels of nesting")
    return root


def tag(element: ElementTree.Element) -> str:
    """Without its namespace."""
    return element.tag.rpartition("}")[2]
