"""Kernels that run in the interpreter until numba is worth its start-up time.

Loading numba takes most of a second, and compiling with an empty cache takes several. A small system is
done long before that, so each call says how much work it brings, and the process moves to compiled code
for good once the work adds up. Kernels must therefore give the same results both ways.
"""

import contextlib
import inspect
import threading
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeAlias, TypeVar, cast

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

# Work is counted in passes through a kernel's inner loop, each about a microsecond when interpreted.
interpreter_allowance: float = 300_000

# Takes the IR builder, whether the first array holds floats, and the arguments: pointers and 64-bit integers.
Emitter: TypeAlias = Callable[..., None]

_unregistered_helpers: list[tuple[Callable[..., Any], Emitter | None]] = []
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_compiling = threading.Lock()


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. numba's cache watches the kernel's own file and no other."""
    _unregistered_helpers.append((function, None))
    return function


def compiled_as(emit: Emitter) -> Callable[[Callable[P, None]], Callable[P, None]]:
    """Mark a helper for which compiled kernels use the LLVM code that ``emit`` writes."""

    def mark(function: Callable[P, None]) -> Callable[P, None]:
        _unregistered_helpers.append((function, emit))
        return function

    return mark


def _register(function: Callable[..., Any], emit: Emitter | None) -> None:
    from numba import extending, types

    if emit is None:
        extending.register_jitable(forceinline=True, **_OPTIONS)(function)
        return

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else context.cast(builder, value, kind, types.int64)
            for kind, value in zip(signature.args, values, strict=True)
        ]
        emit(builder, signature.args[0].dtype == types.float64, *arguments)
        return context.get_dummy_value()

    def typer(*_: Any) -> Any:
        return types.void

    typer.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
    extending.type_callable(function)(lambda _: typer)
    extending.lower_builtin(function, types.VarArg(types.Any))(lower)


class Kernel(Generic[P, R]):
    """Decorator for a numba kernel. Call it as ``kernel.for_work(loop_passes)(arguments)``.

    Compiled kernels release the GIL and must not allocate: the caller passes every array, so that the
    memory budget sees it and no reference is counted in an inner loop.
    """

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        self._compiled: Callable[P, R] | None = None

    def for_work(self, work: float) -> Callable[P, R]:
        global interpreter_allowance
        interpreter_allowance -= work
        return self._interpreted if interpreter_allowance >= 0 else self.compiled()

    def compiled(self) -> Callable[P, R]:
        return self._compiled or self._compile()

    def _interpreted(self, *args: P.args, **kwargs: P.kwargs) -> R:
        with np.errstate(all="ignore"):  # hashes wrap around on purpose
            return self._function(*args, **kwargs)

    def _compile(self) -> Callable[P, R]:
        import numba

        with _compiling:
            while _unregistered_helpers:
                _register(*_unregistered_helpers.pop())
            compiled = numba.njit(nogil=True, **_OPTIONS)(self._function)
            with contextlib.suppress(RuntimeError):  # no folder is writable: compile in every process
                compiled.enable_caching()
            self._compiled = compiled
        return cast("Callable[P, R]", compiled)
