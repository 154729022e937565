"""A matrix that shows its entries as products."""

from __future__ import annotations

from typing import Any

from . import _native
from ._indexing import lines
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

    def _submatrix(self, rows: Any, cols: Any) -> Matrix:
        """Its entries stay products."""
        height, width = self.shape
        rows, cols = lines(rows, height, "row"), lines(cols, width, "column")
        irreducibles, constants, powers, texts = self._factors
        places = [i * width + j for i in rows for j in cols]
        factors = irreducibles, constants.submatrix(rows, cols), [powers[k] for k in places], [texts[k] for k in places]
        return FactoredMatrix(self._native.submatrix(rows, cols), factors)

    def to_sympy(self, *symbols: Any) -> Any:
        from . import _sympy_results

        return _sympy_results.to_products(self._factors, {library_name(symbol): symbol for symbol in symbols})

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
