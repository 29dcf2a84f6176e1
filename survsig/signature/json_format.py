"""The stored form of a signature. docs/files.md describes it; a change needs a new version and a migration."""

import json
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from survsig.errors import InputError, listing
from survsig.signature.cells import fraction_text, parse_fraction
from survsig.util.arrays import Exact, Floats
from survsig.util.checks import exact_probability

FORMAT = "survsig-signature"
VERSION = 1
ORIGINS = ("exact", "sample", "bounds", "given")
_ENDS = ("pessimistic", "optimistic")


class Stored(NamedTuple):
    types: Sequence[str]
    values: Floats
    failure: Floats
    counts: Exact | None
    is_monotone: bool


def dumps(method: str, ends: Sequence[Stored], tail: float | None) -> str:
    """One signature, or the pessimistic and the optimistic end of a bounded one. A learned one has a ``tail``."""
    content = _cells(ends[0]) if len(ends) == 1 else dict(zip(_ENDS, map(_cells, ends), strict=True))
    confidence = {} if tail is None else {"confidence": round(1 - 2 * tail, 15)}
    return text_of(method, ends[0].types, ends[0].values.shape, confidence | content)


def tail_of_bounds(fields: dict[str, Any]) -> float | None:
    if (confidence := fields.get("confidence")) is None:
        return None
    if type(confidence) not in (int, float) or not 0 <= confidence < 1:
        raise InputError(f'"confidence" is {confidence!r:.60}, and must be a probability')
    return float(1 - exact_probability(confidence, "confidence")) / 2


def text_of(method: str, types: Sequence[str], shape: Sequence[int], content: dict[str, Any]) -> str:
    sizes = [length - 1 for length in shape]
    fields = {"format": FORMAT, "version": VERSION, "method": method, "types": list(types), "sizes": sizes, **content}
    lines = (f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _cells(stored: Stored) -> dict[str, Any]:
    return {
        "monotone": stored.is_monotone,
        "values": stored.values.ravel().tolist(),
        "failure": stored.failure.ravel().tolist(),
        # As text, because most readers of JSON round a long number to a double.
        "counts": None if stored.counts is None else [fraction_text(count) for count in stored.counts.ravel()],
    }


def opened(text: str) -> tuple[str, list[str], list[int], dict[str, Any]]:
    """The method, the types, the shape of the table, and all the fields."""
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON ({error}); SurvivalSignature.from_frame reads a table") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'it is not a saved signature, which has "format": "{FORMAT}"')
    if (version := fields.get("version")) != VERSION:
        remedy = "upgrade survsig" if isinstance(version, int) and version > VERSION else "the file is damaged"
        raise InputError(f"its format version is {version!r}, and this survsig reads the number {VERSION}: {remedy}")
    types = listed(fields, "types", (str,))
    shape = [size + 1 for size in listed(fields, "sizes", (int,), len(types))]
    if not 0 < len(shape) <= 64 or min(shape) < 1:
        raise InputError('"sizes" must give the number of components of each type')
    if (method := fields.get("method", "given")) not in ORIGINS:
        raise InputError(f'"method" is {method!r:.60}, and must be one of {listing(ORIGINS)}')
    return method, types, shape, fields


def ends_of(types: list[str], shape: list[int], fields: dict[str, Any]) -> list[Stored]:
    ends = [fields.get(end) for end in _ENDS] if _ENDS[0] in fields else [fields]
    return [_stored(end if isinstance(end, dict) else {}, types, shape) for end in ends]


def _stored(fields: dict[str, Any], types: list[str], shape: list[int]) -> Stored:
    cells = math.prod(shape)
    values, failure = (np.reshape(listed(fields, key, (int, float), cells), shape) for key in ("values", "failure"))
    counts = None
    if fields.get("counts") is not None:
        parsed = [parse_fraction(count) for count in listed(fields, "counts", (str,), cells)]
        if None in parsed:
            raise InputError(f'"counts" has {fields["counts"][parsed.index(None)]!r:.60}, which is not a count')
        counts = np.array(parsed, object).reshape(shape)
    return Stored(types, values, failure, counts, flag(fields, "monotone"))


def flag(fields: dict[str, Any], key: str) -> bool:
    if not isinstance(value := fields.get(key), bool):
        raise InputError(f'"{key}" must be true or false')
    return value


def listed(fields: dict[str, Any], key: str, kinds: tuple[type, ...], length: int | None = None) -> list[Any]:
    entries = fields.get(key)
    if not isinstance(entries, list) or any(type(entry) not in kinds for entry in entries):
        numbers = "numbers" if float in kinds else "whole numbers"
        raise InputError(f'"{key}" must be a list of {"texts" if str in kinds else numbers}')
    if length not in (None, len(entries)):
        raise InputError(f'"{key}" has {len(entries)} entries where {length} belong')
    return entries
