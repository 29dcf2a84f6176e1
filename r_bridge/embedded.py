"""The R that rpy2 embeds in Python. It runs the code of the R package, so the two behave alike."""

import os
from functools import cache
from pathlib import Path
from typing import Any

from survsig.errors import InputError, SurvsigError

_PACKAGE = Path(__file__).with_name("rpackage")
_LIBRARY_PATH = "LD_LIBRARY_PATH"
_FOR_AN_OLD_R = "this rpy2 is too new for this R, so pip install rpy2==3.6.6 rpy2-rinterface==3.6.5"
_LOAD = """function(folder, transport) {
  code <- new.env(parent = baseenv())
  for (file in list.files(file.path(folder, "R"), full.names = TRUE)) sys.source(file, code, keep.source = FALSE)
  code$state$transport <- transport
  code$declared <- parseNamespaceFile(basename(folder), dirname(folder))
  code
}"""
_EXPOSE = """function(code, attach) {
  name <- "r_bridge:survsig"
  if (attach && name %in% search()) detach(name, character.only = TRUE)
  exposed <- if (attach) base::attach(NULL, name = name) else new.env(parent = globalenv())
  list2env(mget(code$declared$exports, code), exposed)
  lapply(code$data_set_names, function(name) delayedAssign(name, code$data_set(name), assign.env = exposed))
  apply(code$declared$S3methods, 1, function(method) {
    registerS3method(method[1], method[2], code[[paste(method[1:2], collapse = ".")]], baseenv())
  })
  exposed
}"""


def from_r(value: Any) -> Any:
    """An R value in Python, with nothing lost: see docs/rpy2.md for what becomes what."""
    from r_bridge.wire import serial, values

    content = _checked(_code()["try_encode"](value))
    return values.from_r(serial.loads(_bytes(content), {}))


def to_r(value: Any) -> Any:
    """A Python value in R: the reverse of `from_r`."""
    from r_bridge.wire import serial, values

    content = serial.dumps(values.to_r(value), {})
    result = _checked(_code()["try_decode"](_raw(content)))
    return _robjects().default_converter.rpy2py(result)


def expose(attach: bool = True) -> Any:
    """Give the embedded R the functions and data sets of the R package, as ``library(survsig)`` would.

    Failures are R errors. Returns the environment that holds them, which ``attach=False`` keeps off the search path.
    """
    return _robjects().Environment(evaluated(_EXPOSE)(_code(), bool(attach)))


def evaluated(source: str) -> Any:
    """By rpy2's low-level interface, which no converter of the user's affects."""
    return _robjects().rinterface.evalr(source)


@cache
def _robjects() -> Any:
    library_path = os.environ.get(_LIBRARY_PATH)
    try:
        from rpy2 import robjects
    except (ImportError, OSError, RuntimeError, ValueError) as error:
        remedy = _FOR_AN_OLD_R if "symbol" in str(error) else "install R, and then survsig's extra r"
        raise SurvsigError(f"this needs R and rpy2 ({error}): {remedy}") from error
    finally:
        # rpy2 puts R's path there, with which a Python that this one starts can load the wrong libpython.
        os.environ.pop(_LIBRARY_PATH, None)
        if library_path is not None:
            os.environ[_LIBRARY_PATH] = library_path
    return robjects


@cache
def _transport() -> Any:
    """Cached, since R would abort the process if this were collected."""
    from rpy2 import rinterface

    from r_bridge.dispatch import respond

    def transport(request: Any, callback: Any) -> Any:
        def call_r(content: bytearray) -> bytes:
            return _bytes(callback(_raw(content)))

        return _raw(respond(_bytes(request), call_r))

    return rinterface.rternalize(transport)


@cache
def _code() -> Any:
    return evaluated(_LOAD)(str(_PACKAGE), _transport())


def _raw(content: bytes | bytearray) -> Any:
    """By way of integers, whose memory rpy2 shows. Padding after a serialized value is ignored."""
    base = _robjects().rinterface.baseenv
    padded = content + bytes(-len(content) % 4)
    words = base["integer"](len(padded) // 4)
    words.memoryview().cast("B")[:] = padded
    return base["writeBin"](words, base["raw"]())


def _bytes(raw: Any) -> bytes:
    base = _robjects().rinterface.baseenv
    words = base["readBin"](base["c"](raw, base["raw"](3)), "integer", (len(raw) + 3) // 4)
    return bytes(words.memoryview().tobytes()[: len(raw)]) if len(raw) else b""


def _checked(outcome: Any) -> Any:
    """R hands back the value and the message of any error, since rpy2 would also print a raised one."""
    if len(outcome) > 1:
        raise InputError(outcome[1][0])
    return outcome[0]
