"""Ask for memory ahead of its use. In a random order nearly every access of a large system would miss the cache."""

from typing import Any

from survsig.engine.runtime.jit import compiled_as
from survsig.util.arrays import Cells

_READ, _KEEP_IN_ALL_CACHES, _DATA = 0, 3, 1


def _emit(builder: Any, _: bool, array: Any, place: Any) -> None:
    from llvmlite import ir
    from numba.core import cgutils

    int32, address = ir.IntType(32), builder.bitcast(builder.gep(array, [place]), ir.IntType(8).as_pointer())
    kind = ir.FunctionType(ir.VoidType(), [address.type, int32, int32, int32])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, int32(_READ), int32(_KEEP_IN_ALL_CACHES), int32(_DATA)])


@compiled_as(_emit)
def prefetch(array: Cells, place: int) -> None:
    """``place`` counts through all the axes, and may lie outside the array."""
