"""Matrices as SymPy's. This module is imported only when SymPy is in use."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy

from . import _native
from ._deferred import Pending, deferred
from ._expressions import Expressions, generators_of


class SparseMatrix(sympy.Matrix, sympy.SparseMatrix):  # type: ignore[misc]
    """The result for a sparse input. SymPy stores both kinds alike, and callers may count on either."""

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return sympy.Matrix, (sympy.SparseMatrix(self),)


def from_written(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> Any:
    """Runs the SymPy code that the library writes, which has functions in their shortest form."""
    lines = [line for line in matrix.format("sympy").splitlines() if not line.startswith("#")]
    namespace: dict[str, Any] = {}
    exec("\n".join(line for line in lines if line.startswith(("from ", "import "))), namespace)
    namespace["Symbol"] = lambda name: symbols[name] if name in symbols else sympy.Symbol(name)
    exec("\n".join(line for line in lines if not line.startswith(("from ", "import "))), namespace)
    return next(value for value in namespace.values() if isinstance(value, sympy.Matrix))


def to_sparse(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> Any:
    positions, values = matrix.nonzero()
    nonzero = dict(zip(positions, to_row(values, symbols), strict=True))
    return SparseMatrix(sympy.SparseMatrix(*matrix.shape(), nonzero))


def to_matrix(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> Any:
    """A SymPy matrix, in `symbols` where they are given."""
    if matrix.is_sparse():
        return sympy.Matrix(to_sparse(matrix, symbols))
    if matrix.symbols() != matrix.variables():
        return from_written(matrix, symbols)
    if matrix.variables():
        return deferred(matrix, symbols)
    return Pending(matrix, symbols).matrix()


def to_row(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> list[Any]:
    """The entries of a matrix of one row."""
    if matrix.symbols() != matrix.variables():
        return list(to_matrix(matrix, symbols))
    return [*map(Expressions(generators_of(matrix, symbols)).of, matrix.entries())]


def to_products(factors: _native.Factors, symbols: Mapping[str, Any]) -> Any:
    """A SymPy matrix whose entries stay factored."""
    irreducibles, constants = (to_matrix(matrix, symbols) for matrix in factors[:2])
    entries = []
    for constant, powers in zip(constants, factors[2], strict=True):
        rest = sympy.Mul(*(irreducibles[position] ** exponent for position, exponent in powers))
        # SymPy would multiply a number into a lone sum.
        is_lone_sum = rest.is_Add and constant.is_Rational and constant != 1
        entries.append(sympy.Mul(constant, rest, evaluate=not is_lone_sum))
    return sympy.Matrix(*constants.shape, entries)
