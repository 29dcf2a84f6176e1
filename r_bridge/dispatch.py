"""Answer one call from R: bytes in, bytes out, and never an exception."""

import traceback
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from r_bridge.callbacks import CallbackFailed
from r_bridge.functions import FUNCTIONS, extras, models  # noqa: F401 (extras enters its functions in the table)
from r_bridge.wire import serial, systems
from r_bridge.wire.values import from_r, to_r
from r_bridge.wording import counting_from_one, in_r_words
from survsig.errors import InputError, SurvsigError, SurvsigWarning
from survsig.version import __version__

# Both sides state it in each call. Raise it when the R package and this one can no longer be mixed.
PROTOCOL = 1


class _Call:
    def __init__(self, call_r: Callable[[bytearray], Any]) -> None:
        self._call_r = call_r
        self._spellings: serial.Spellings = {}
        self._readers = {
            **systems.READERS,
            "survsig_function": self._function,
            models.MODEL_CLASS: lambda record: models.model_from_r(_scalars(record)),
        }

    def decoded(self, content: Any) -> Any:
        return from_r(serial.loads(bytes(content), self._spellings), self._readers)

    def encoded(self, value: Any) -> bytearray:
        return bytearray(serial.dumps(to_r(value), self._spellings))

    def _function(self, record: dict[str, Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            request = {"id": record["id"], "arguments": serial.RValue(serial.LIST, list(map(to_r, arguments)))}
            if not (reply := bytes(self._call_r(self.encoded(request)))):
                raise CallbackFailed
            return self.decoded(reply)

        call.for_all_systems = bool(record["for_all_systems"][0])  # type: ignore[attr-defined]
        return call


def respond(request: Any, call_r: Callable[[bytearray], Any]) -> bytearray:
    """The reply has ``warnings``, and a ``value`` or else an ``error`` with its ``kind``."""
    call = _Call(call_r)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SurvsigWarning)
        try:
            reply: dict[str, Any] = {"value": to_r(_answer(call.decoded(request)))}
        except CallbackFailed:
            reply = {"kind": "callback", "error": ""}
        except KeyboardInterrupt:
            reply = {"kind": "interrupt", "error": ""}
        except SurvsigError as error:
            reply = {"kind": type(error).__name__, "error": in_r_words(counting_from_one(str(error)))}
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            # reticulate answers Ctrl-C by calling R, whose jump out of that call arrives here in this form.
            kind = "interrupt" if place.name == "python_function" and "Unknown exception" in str(error) else "python"
            reply = {"kind": kind, "error": f"{type(error).__name__}: {error} (in Python's {place.name})"}
    messages = list(dict.fromkeys(in_r_words(str(warning.message)) for warning in caught))
    try:
        return call.encoded(reply | {"warnings": messages})
    except InputError as error:
        return call.encoded({"kind": type(error).__name__, "error": str(error)})


def _answer(request: dict[str, Any]) -> Any:
    if request["protocol"][0] != PROTOCOL:
        raise SurvsigError(
            f"the R package does not match the Python package {__version__}: install both from one release"
        )
    arguments = {name.replace(".", "_"): _scalars(value) for name, value in (request["arguments"] or {}).items()}
    return FUNCTIONS[request["name"][0]](**arguments)


def _scalars(value: Any) -> Any:
    """R cannot tell a value from a vector of one, and every function in the table takes the first for the second.

    The entries of an unnamed list stay vectors, or it would look like a vector itself.
    """
    if isinstance(value, dict):
        return {name: _scalars(entry) for name, entry in value.items()}
    if isinstance(value, pd.Categorical):
        value = np.array([None if pd.isna(label) else label for label in value], object)
    if isinstance(value, np.ndarray) and value.shape == (1,) and value[0] is not None:
        return value.item()
    return value
