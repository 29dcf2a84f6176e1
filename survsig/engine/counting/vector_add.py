"""The innermost loop of counting, written as vector instructions.

Most runs of cells are 20 to 100 long, and the loop that numba would write leaves up to 31 of them to
scalar code. This one ends on a single masked vector. After changing it, clear numba's cache.
"""

from typing import Any

from survsig.engine.runtime.jit import compiled_as
from survsig.util.arrays import Cells

_LANES = 8


def _emit(
    builder: Any, is_float: bool, target: Any, to: Any, source: Any, start: Any, count: Any, modulus: Any
) -> None:
    from llvmlite import ir
    from numba.core import cgutils

    word = ir.IntType(64)
    int32 = ir.IntType(32)
    words = ir.VectorType(word, _LANES)
    vector = ir.VectorType(ir.DoubleType(), _LANES) if is_float else words

    def in_every_lane(value: Any) -> Any:
        one = builder.insert_element(words(None), value, int32(0))
        return builder.shuffle_vector(one, one, ir.VectorType(int32, _LANES)(None))

    def pointers(cell: Any) -> list[Any]:
        cells = (builder.gep(array, [builder.add(at, cell)]) for array, at in ((target, to), (source, start)))
        return [builder.bitcast(pointer, vector.as_pointer()) for pointer in cells]

    def total(one: Any, other: Any) -> Any:
        if is_float:
            return builder.fadd(one, other)
        whole = builder.add(one, other)
        less = builder.sub(whole, in_every_lane(modulus))
        return builder.select(builder.icmp_unsigned("<", less, whole), less, whole)

    def masked(operation: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        name = f"llvm.masked.{operation}.v{_LANES}{'f' if is_float else 'i'}64.p0"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

    rest = builder.and_(count, word(_LANES - 1))
    whole_vectors = builder.sub(count, rest)
    with cgutils.for_range_slice(builder, word(0), whole_vectors, word(_LANES)) as (cell, _):
        both = pointers(cell)
        builder.store(total(*(builder.load(pointer, typ=vector, align=8) for pointer in both)), both[0], align=8)
    mask = builder.icmp_signed("<", words(list(range(_LANES))), in_every_lane(rest))
    both = pointers(whole_vectors)
    tails = (masked("load", vector, pointer, int32(8), mask, vector(None)) for pointer in both)
    masked("store", ir.VoidType(), total(*tails), both[0], int32(8), mask)


@compiled_as(_emit)
def add_run(target: Cells, to: int, source: Cells, start: int, count: int, modulus: int) -> None:
    """Add ``count`` cells (not a negative number) of the source to the target; integers modulo ``modulus``."""
    target[to : to + count] += source[start : start + count]
    if modulus:
        target[to : to + count] %= modulus
