"""Array types used in annotations, and a guard for arrays that are handed out."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Flags: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
NodeIds: TypeAlias = NDArray[np.int32]
# Python integers or fractions, which have no size limit.
Exact: TypeAlias = NDArray[Any]
# Counts: floats, or residues as 64-bit integers.
Cells: TypeAlias = NDArray[Any]

_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(array: _Array) -> _Array:
    """Results are shared between objects, so a change in place must not pass unnoticed."""
    array.flags.writeable = False
    return array
