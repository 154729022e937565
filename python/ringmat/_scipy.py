"""SciPy's sparse matrices, to nonzero entries and back. SciPy is imported only when it is in use."""

from __future__ import annotations

from typing import Any

from . import _native
from ._errors import ShapeError
from ._numpy import WORDS
from ._terms import Position, refuse_float

# Past this, a whole float may be a rounded one.
LARGEST_EXACT_FLOAT = 2**53


def is_sparse(value: Any) -> bool:
    return hasattr(value, "tocoo")


def whole(value: Any) -> int:
    """SciPy makes floats by default, so one that is a whole number counts as that."""
    if isinstance(value, int) or isinstance(value, float) and value.is_integer() and abs(value) < LARGEST_EXACT_FLOAT:
        return int(value)
    refuse_float(value)


def nonzero(matrix: Any) -> tuple[list[Position], list[int]]:
    """Entries at one position are added, as SciPy adds them."""
    if matrix.ndim != 2:
        raise ShapeError(f"a matrix has 2 dimensions, and this array has {matrix.ndim}")
    listed = matrix.tocoo(copy=True)
    listed.sum_duplicates()
    positions = list(zip(listed.row.tolist(), listed.col.tolist(), strict=True))
    return positions, [whole(value) for value in listed.data.tolist()]


def to_array(matrix: _native.Matrix) -> Any | None:
    """A `csr_array` of `int64`, if that holds the entries."""
    import numpy
    import scipy.sparse

    positions, values = matrix.nonzero()
    entries = values.entries()
    if not all(isinstance(entry, int) and entry in WORDS for entry in entries):
        return None
    rows, cols = numpy.array(positions, dtype=numpy.int64).reshape(-1, 2).T
    return scipy.sparse.csr_array((numpy.array(entries, dtype=numpy.int64), (rows, cols)), shape=matrix.shape())
