"""NumPy's arrays, in bulk. NumPy is imported only when it is in use."""

from __future__ import annotations

from typing import Any

WORDS = range(-(2**63), 2**63)


def to_words(array: Any) -> bytes | None:
    """The entries row after row as 64-bit integers, if their type shows that they fit."""
    import numpy

    # A subclass may hide entries, as a masked array does.
    is_plain = type(array) in (numpy.ndarray, numpy.matrix)
    if not is_plain or array.dtype.kind not in "biu" or not numpy.can_cast(array.dtype, numpy.int64):
        return None
    return bytes(array.astype(numpy.int64, copy=False).tobytes())


def to_array(scalars: list[Any], shape: tuple[int, int]) -> Any:
    """Of `int64` if that holds the entries, and else of objects. NumPy itself would take floats for large integers."""
    import numpy

    if set(map(type, scalars)) <= {int} and min(scalars, default=0) in WORDS and max(scalars, default=0) in WORDS:
        return numpy.array(scalars, dtype=numpy.int64).reshape(shape)
    return numpy.array(scalars, dtype=object).reshape(shape)
