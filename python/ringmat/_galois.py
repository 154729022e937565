"""The arrays of the `galois` package, whose elements are numbered by their coefficients as digits in base p."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from . import _native
from ._errors import InputError
from ._terms import Entry, Variables

GENERATOR = "a"


def polynomial(coefficients: Sequence[int], name: str) -> str:
    """From the constant coefficient up."""
    return " + ".join(f"{c}*{name}^{power}" for power, c in enumerate(coefficients) if c) or "0"


def relation(field: Any, name: str) -> str:
    return polynomial([int(c) for c in field.irreducible_poly.coeffs[::-1]], name)


def listed(array: Any, variables: Variables) -> Any:
    """As nested lists of integers, or of polynomials in the generator."""
    field = type(array)
    if field.degree == 1:
        return array.tolist()
    p = int(field.characteristic)
    variables.relate(relation(field, GENERATOR))

    @cache
    def element(number: int) -> str:
        return polynomial([number // p**k % p for k in range(field.degree)], GENERATOR)

    def converted(value: Any) -> Any:
        return [converted(item) for item in value] if isinstance(value, list) else element(int(value))

    return converted(array.tolist())


def to_array(matrix: _native.Matrix, field: Any) -> Any:
    """For a field whose polynomial is the relation of the matrix."""
    p = int(field.characteristic)

    def number(entry: Entry) -> int:
        if isinstance(entry, int):
            return entry
        return sum(coefficient * p ** sum(exponents) for coefficient, _, _, exponents in entry[0])

    if matrix.variables() or len(matrix.symbols()) > 1 or matrix.characteristic() != p:
        raise InputError(f"a matrix over {matrix.ring()} is no array over {field.name}")
    return field([number(entry) for entry in matrix.entries()]).reshape(matrix.shape())
