"""The files of the protocol: zip archives of a description, a key and ciphertexts. docs/private.md has the format."""

import contextlib
import json
import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from survsig.engine.runtime.memory import format_size
from survsig.errors import InputError, TooLargeError
from survsig.util.checks import checked_times, whole_number
from survsig.util.files import PathLike, as_path, require_writable

MESSAGE = "survsig-private-message"
KEY = "survsig-private-key"
VERSION = 1
_WHAT = {MESSAGE: "a message to pass on", KEY: "the designer's secret key"}
_DESCRIPTION = "description.json"
_DAMAGE = (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, AttributeError, EOFError, RuntimeError)


@dataclass(frozen=True)
class Description:
    """``waiting`` has the size of each type that is still to be summed over, in the order of the table's axes."""

    run: str
    times: list[float]
    slots: int
    waiting: dict[str, int]
    # In a key file only.
    monotone: bool | None = None


class Archive:
    def __init__(self, archive: zipfile.ZipFile, path: PathLike, kind: str) -> None:
        self._archive = archive
        self._path = path
        with _reading(path):
            fields = json.loads(archive.read(_DESCRIPTION))
            found = _WHAT[fields["format"]]
            version = fields["version"]
        if found != _WHAT[kind]:
            raise InputError(f"{path} is {found}, and {_WHAT[kind]} is needed here")
        if version != VERSION:
            raise InputError(f"{path} has the format version {version}, and this survsig reads {VERSION}: upgrade it")
        with _reading(path):
            waiting = {name: whole_number(size, "a size", 0) for name, size in fields["waiting"].items()}
            times = checked_times(fields["times"]).tolist()
            slots = whole_number(fields["slots"], "slots", 1)
            self.description = Description(str(fields["run"]), times, slots, waiting, fields.get("monotone"))

    def read(self, name: object) -> bytes:
        with _reading(self._path):
            return self._archive.read(str(name))


@contextlib.contextmanager
def _reading(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged, or not from `survsig private` ({error}): ask for it again") from None


@contextlib.contextmanager
def opened(path: PathLike, kind: str) -> Iterator[Archive]:
    source = as_path(path)
    with _reading(path):
        archive = zipfile.ZipFile(source)
    with archive:
        yield Archive(archive, path, kind)


def require_room(path: PathLike, size: int, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse before the work, and never overwrite a key: every message of its run would be lost with it."""
    require_writable(path, inputs)
    target = as_path(path)
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not a plain file")
    if is_key(path):
        raise InputError(f"{path} is a secret key, and would be overwritten: choose another name")
    if size > (free := shutil.disk_usage(target.parent).free):
        raise TooLargeError(f"{path} would take about {format_size(size)}, and {format_size(free)} of disk are free")


def is_key(path: PathLike) -> bool:
    try:
        with opened(path, KEY):
            return True
    except InputError:
        return False


def write(path: PathLike, kind: str, description: Description, key: bytes, ciphertexts: Iterable[bytes] = ()) -> None:
    """Whole or not at all, one ciphertext at a time, and readable by its owner alone."""
    fields: dict[str, Any] = {name: value for name, value in asdict(description).items() if value is not None}
    target = as_path(path).resolve()
    try:
        handle, draft = tempfile.mkstemp(".part", ".", target.parent)
        try:
            with os.fdopen(handle, "wb") as file:
                with zipfile.ZipFile(file, "w") as archive:
                    archive.writestr(_DESCRIPTION, json.dumps({"format": kind, "version": VERSION, **fields}))
                    archive.writestr("key", key)
                    for cell, ciphertext in enumerate(ciphertexts):
                        archive.writestr(str(cell), ciphertext)
                file.flush()
                os.fsync(handle)
            os.replace(draft, target)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
