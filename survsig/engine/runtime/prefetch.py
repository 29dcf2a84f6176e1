"""Software prefetching: hints that ask for memory ahead of its use, and change no result.

After changing them, clear numba's cache.
"""

from functools import partial
from typing import Any

from survsig.engine.runtime.jit import compiled_as
from survsig.util.arrays import Cells

# The arguments of LLVM's intrinsic.
_READ, _WRITE = range(2)
_KEEP_IN_ALL_CACHES = 3
_DATA = 1


def _emit(purpose: int, builder: Any, _: bool, array: Any, place: Any) -> None:
    from llvmlite import ir
    from numba.core import cgutils

    int32 = ir.IntType(32)
    address = builder.bitcast(builder.gep(array, [place]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [address.type, int32, int32, int32])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, int32(purpose), int32(_KEEP_IN_ALL_CACHES), int32(_DATA)])


@compiled_as(partial(_emit, _READ))
def prefetch(array: Cells, place: int) -> None:
    """``place`` counts through all the axes, and may lie outside the array."""


@compiled_as(partial(_emit, _WRITE))
def prefetch_for_writing(array: Cells, place: int) -> None:
    """As `prefetch`, for a place that is about to change."""
