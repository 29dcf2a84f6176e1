"""Read a Matrix Market file as an adjacency matrix, through scipy."""

import io
import re

from survsig.errors import InputError
from survsig.structure.graphs.adjacency_matrix import from_sparse
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.util import limits


def read_matrix_market(text: str) -> PlainGraph:
    """Nodes are numbered from 1, as the file's rows are."""
    from scipy import sparse
    from scipy.io import mminfo, mmread

    # Collections of networks often begin with one % for the two.
    content = re.sub(r"(?i)\A\s*%+\s*MatrixMarket", "%%MatrixMarket", text.rstrip() + "\n").encode()
    try:
        rows, columns, entries, *_ = mminfo(io.BytesIO(content))
        if rows != columns:
            raise InputError(f"the matrix has {rows:,} rows and {columns:,} columns: an adjacency matrix is square")
        limits.require_at_most(rows, limits.ROWS, "nodes")
        limits.require_at_most(entries, limits.CELLS, "cells")
        matrix = sparse.coo_array(mmread(io.BytesIO(content)))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(
            f"it is not valid Matrix Market ({error}): if it is a plain list of links, "
            "say format='links' (--format links)"
        ) from None
    return from_sparse(matrix, first_number=1)
