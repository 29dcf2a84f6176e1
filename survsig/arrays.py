"""Array types used in annotations."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
NodeIds: TypeAlias = NDArray[np.int32]
# Python integers or fractions, which have no size limit.
Exact: TypeAlias = NDArray[Any]
# Counts: floats, or residues as 64-bit integers.
Cells: TypeAlias = NDArray[Any]
