"""The rows or columns that an index names."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any


def is_index(key: Any) -> bool:
    """Whether this names one line. An array has `__index__` too."""
    return hasattr(key, "__index__") and not getattr(key, "ndim", 0)


def line(index: Any, count: int, kind: str) -> int:
    if type(index).__name__.startswith("bool"):
        raise TypeError(f"a {kind} is named by its number, not by a truth value")
    number = operator.index(index)
    if not -count <= number < count:
        raise IndexError(f"there is no {kind} {number} in a matrix with {count} {kind}s, counted from 0")
    return number % count


def lines(key: Any, count: int, kind: str) -> range | list[int]:
    if isinstance(key, slice):
        chosen = range(count)[key]
        # The step between fewer than two lines may be of any size.
        return chosen if len(chosen) > 1 else [*chosen]
    if is_index(key):
        return [line(key, count, kind)]
    if isinstance(key, Iterable) and not isinstance(key, str):
        return [line(index, count, kind) for index in key]
    raise TypeError(f"{kind}s are named by an integer, a slice or a list of integers, not by {type(key).__name__}")
