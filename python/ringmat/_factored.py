"""A matrix that shows its entries as products."""

from __future__ import annotations

from typing import Any

from . import _native
from ._matrix import Matrix, Scalar
from ._terms import Position, library_name


class FactoredMatrix(Matrix):
    """It equals the expanded matrix, and computes as that."""

    __slots__ = ("_factors",)

    def __init__(self, expanded: _native.Matrix, factors: _native.Factors) -> None:
        super().__init__(expanded)
        self._factors = factors

    def tolist(self) -> list[list[Scalar]]:
        return factored_rows(self._factors)

    def to_sympy(self, *symbols: Any) -> Any:
        from . import _sympy

        return _sympy.to_products(self._factors, {library_name(symbol): symbol for symbol in symbols})

    def format(self, format: str, *, sparse: bool = False) -> str:
        return _native.run("convert", self._native, None, {"factor": True}).format(format, sparse)

    def todok(self) -> dict[Position, Scalar]:
        rows = self.tolist()
        return {(i, j): rows[i][j] for i, j in self._native.nonzero()[0]}

    def __hash__(self) -> int:
        return hash(Matrix(self._native))


def factored_rows(factors: _native.Factors) -> list[list[Scalar]]:
    """A constant is as in `Matrix.tolist`, and any other entry is the text of its product."""
    _, constants, powers, texts = factors
    rows = Matrix(constants).tolist()
    for at, text in enumerate(texts):
        if powers[at]:
            i, j = divmod(at, len(rows[0]))
            rows[i][j] = text
    return rows
