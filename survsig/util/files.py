"""Read text however it was saved, and write files whole or not at all."""

import codecs
import contextlib
import os
import secrets
import shutil
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from survsig.errors import InputError, warn
from survsig.util import limits

PathLike: TypeAlias = str | os.PathLike[str]
Content: TypeAlias = str | bytes | Iterable[str]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{path!r:.60} is not the path of a file")
    return Path(path).expanduser()


@contextlib.contextmanager
def naming_the_file(path: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(str(error) if str(error).startswith(f"{path} ") else f"{path}: {error}") from None


def read_bytes(path: PathLike) -> bytes:
    try:
        with as_path(path).open("rb") as file, naming_the_file(path):
            limits.require_at_most(size := os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes")
            content = file.read() if size else file.read(limits.FILE_BYTES + 1)  # a pipe states no size
            limits.require_at_most(len(content), limits.FILE_BYTES, "bytes")
            return content
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_text(path: PathLike, encoding: str | None = None) -> str:
    return decoded(read_bytes(path), path, encoding)


def decoded(content: bytes, path: PathLike, encoding: str | None = None) -> str:
    """With plain line ends, and each accented letter in its composed form."""
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"encoding={encoding!r} is not known: give one such as 'utf-8' or 'cp1250'") from None
    except UnicodeError as error:
        if encoding is not None:
            raise InputError(f"{path} is not {encoding} text ({error}): name its encoding= (--encoding)") from None
        text = decoded(content, path, "latin-1" if b"\0" in content else "cp1252")  # the first fails as no text
        warn(f"{path} is not UTF-8 and was read as Windows-1252: if names look wrong, give encoding= (--encoding)")
    if "\0" in text:
        raise InputError(f"{path} is not a text file: save it as text, such as CSV")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of its ASCII characters.
    even = content[0:400:2].count(0)
    odd = content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 4 and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def require_writable(path: PathLike, keep: Iterable[PathLike] = ()) -> None:
    """Refuse before a long computation, not after it. The files in ``keep`` must not be overwritten."""
    target = as_path(path)
    if target.is_file() and any(as_path(kept).exists() and target.samefile(as_path(kept)) for kept in keep):
        raise InputError(f"{path} is an input, and would be overwritten: choose another place with -o")
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; name a file")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}; make it first")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def write_whole(path: PathLike, content: Content) -> None:
    """A failure or Ctrl-C leaves the earlier file as it was."""
    write_together({path: content})


def write_together(contents: Mapping[Any, Content]) -> None:
    """No file is replaced until all have been written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            require_writable(path)
            if (target := as_path(path)).exists() and not target.is_file():  # a pipe or a device must not be replaced
                _write(target, content)
                continue
            draft = drafts[target.resolve()] = target.resolve().with_name(f".{secrets.token_hex(8)}.part")
            _write(draft, content)
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _write(target: Path, content: Content) -> None:
    with target.open("wb") as file:
        for piece in [content] if isinstance(content, str | bytes) else content:
            file.write(piece.encode() if isinstance(piece, str) else piece)
        file.flush()
        with contextlib.suppress(OSError):  # a pipe has nothing to sync
            os.fsync(file.fileno())


def make_folder(path: PathLike) -> Path:
    try:
        as_path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    return as_path(path)
