"""Version 2 of R's native binary serialization, for vectors and lists with attributes ("R Internals", 1.8)."""

import locale
import struct
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from survsig.errors import InputError

NULL = 254
LOGICAL = 10
INTEGER = 13
DOUBLE = 14
TEXT = 16
LIST = 19
RAW = 24
_SYMBOL = 1
_PAIR = 2
_CHARACTERS = 9
_REFERENCE = 255
_IS_OBJECT = 1 << 8
_HAS_ATTRIBUTES = 1 << 9
_HAS_TAG = 1 << 10
_LATIN1 = 4 << 12
_UTF8 = 8 << 12
_ASCII = 64 << 12
_QUIET = np.uint64(1 << 51)
_DTYPES: dict[int, Any] = {LOGICAL: np.int32, INTEGER: np.int32, DOUBLE: np.float64, RAW: np.uint8}
_INT = struct.Struct("=i")
_TWO_INTS = struct.Struct("=ii")
# The format's version, that of the R that wrote it, and the oldest that can read it.
_HEADER = b"B\n" + struct.pack("=iii", 2, 0x040000, 0x020300)

# How R spelt each text that is not ASCII. In some locales R takes another spelling for another text.
Spellings = dict[str, bytes]


@dataclass(frozen=True)
class RValue:
    """``data`` is an array of numbers, a list of texts with None for NA, or a list of values."""

    kind: int
    data: Any = None
    attributes: dict[str, "RValue"] = field(default_factory=dict)

    def texts(self, attribute: str) -> list[str]:
        found = self.attributes.get(attribute)
        return [] if found is None or found.kind != TEXT else list(found.data)


def loads(content: bytes, spellings: Spellings) -> RValue:
    return _Reader(content, spellings).value()


class _Reader:
    def __init__(self, content: bytes, spellings: Spellings) -> None:
        if content[:6] != _HEADER[:6]:
            raise InputError("these bytes are not from R's serialize(xdr = FALSE, version = 2)")
        self._content = content
        self._place = len(_HEADER)
        self._spellings = spellings
        self._symbols: list[str] = []

    def _int(self) -> int:
        self._place += 4
        return int(_INT.unpack_from(self._content, self._place - 4)[0])

    def value(self) -> RValue:
        flags = self._int()
        if (kind := flags & 0xFF) == NULL:
            return RValue(NULL)
        if kind not in (*_DTYPES, TEXT, LIST) or (length := self._int()) < 0:
            raise InputError(
                "only vectors of numbers or text, lists, data frames and graphs can cross from R to Python"
            )
        data: Any
        if kind in _DTYPES:
            data = np.frombuffer(self._content, _DTYPES[kind], length, self._place).copy()
            self._place += data.nbytes
            if kind == DOUBLE:  # numpy warns of arithmetic on NA as R writes it, and R ignores this bit
                data.view(np.uint64)[np.isnan(data)] |= _QUIET
        else:
            data = [self._text() if kind == TEXT else self.value() for _ in range(length)]
        attributes = {}
        while flags & _HAS_ATTRIBUTES and self._int() != NULL:
            name = self._symbol()
            attributes[name] = self.value()
        return RValue(kind, data, attributes)

    def _symbol(self) -> str:
        if (flags := self._int()) & 0xFF == _REFERENCE:
            return self._symbols[(flags >> 8 or self._int()) - 1]
        self._symbols.append(str(self._text()))
        return self._symbols[-1]

    def _text(self) -> str | None:
        start = self._place
        flags, length = _TWO_INTS.unpack_from(self._content, start)
        self._place += 8 + max(length, 0)
        if length < 0:
            return None
        content = self._content[start + 8 : self._place]
        if flags & _ASCII:
            return content.decode()
        for encoding in ("cp1252", "latin-1") if flags & _LATIN1 else ("utf-8", locale.getencoding()):
            try:
                text = content.decode(encoding)
            except UnicodeDecodeError:
                continue
            self._spellings[text] = _TWO_INTS.pack(flags & (_LATIN1 | _UTF8) | _CHARACTERS, length) + content
            return text
        raise InputError(f"the text {content!r} is in an unknown encoding: convert it with iconv()")


def dumps(value: RValue, spellings: Spellings) -> bytes:
    parts = [_HEADER]
    known: dict[str | None, bytes] = dict([(None, _TWO_INTS.pack(_CHARACTERS, -1)), *spellings.items()])

    def text(entry: str | None) -> bytes:
        if entry is not None and entry not in known:
            if "\0" in entry:
                raise InputError(f"R cannot hold the text {entry!r:.60}, which has a zero byte")
            content = entry.encode(errors="backslashreplace")
            known[entry] = _TWO_INTS.pack(_CHARACTERS | (_ASCII if entry.isascii() else _UTF8), len(content)) + content
        return known[entry]

    def write(item: RValue) -> None:
        flags = item.kind | _HAS_ATTRIBUTES * bool(item.attributes) | _IS_OBJECT * ("class" in item.attributes)
        parts.append(_INT.pack(NULL) if item.kind == NULL else _TWO_INTS.pack(flags, len(item.data)))
        if item.kind in _DTYPES:
            parts.append(np.asarray(item.data, _DTYPES[item.kind]).tobytes())
        elif item.kind == TEXT:
            parts.append(b"".join(map(text, item.data)))
        elif item.kind == LIST:
            for entry in item.data:
                write(entry)
        for name, attribute in item.attributes.items():
            parts.append(_TWO_INTS.pack(_PAIR | _HAS_TAG, _SYMBOL) + text(name))
            write(attribute)
        if item.attributes:
            parts.append(_INT.pack(NULL))

    write(value)
    return b"".join(parts)
