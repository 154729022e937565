"""Results with several parts."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from . import _native, _scipy
from ._errors import LimitError
from ._factored import FactoredMatrix, factored_rows
from ._input import SparseKind
from ._matrix import Matrix


def remark_in_tex(remark: str) -> str:
    """Powers, `_` and Greek letters are set as mathematics, since MathJax and KaTeX have no common way in text."""
    formula = ""
    for piece in filter(None, re.split(r"(\^-?\w+|_|[Α-ω])", remark)):
        if piece.startswith("^"):
            formula += f"^{{{piece[1:]}}}"
        elif re.fullmatch("_|[Α-ω]", piece):
            formula += piece.replace("_", r"\_")
        else:
            formula += rf"\texttt{{{piece}}}"
    return formula


class Result:
    """The named parts of a result, as attributes. They are those of the command's JSON.

    A part is converted when it is first used, so one that you never look at costs nothing.
    """

    def __init__(
        self, report: _native.Report | str, symbols: Mapping[str, Any] | None = None, sparse: SparseKind | None = None
    ) -> None:
        """`report` may be saved JSON. With `symbols`, by name, the parts are SymPy's.

        With `sparse`, its matrices are the sparse ones of that package, where those can hold them.
        """
        self._report = _native.Report.read(report) if isinstance(report, str) else report
        self._symbols = symbols
        self._sparse = sparse

    @property
    def ring(self) -> str:
        """The ring that the input was taken over."""
        return self._report.ring()

    def format(self, format: str, *, sparse: bool = False) -> str:
        """The result in any output format of the command line, such as `json` or `latex`, or as `svg`."""
        return self._report.format(format, sparse)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._report.names():
            raise AttributeError(f"this result has no part {name!r}")
        value = self.__dict__[name] = self._convert(name)
        return value

    def _convert(self, name: str) -> Any:
        factors = self._report.factors(name)
        # A determinant that was found in factors may be too large to multiply out.
        if factors and name == "value":
            if self._symbols is None:
                return factored_rows(factors)[0][0]
            from . import _sympy_results

            return _sympy_results.to_products(factors, self._symbols)[0, 0]
        kind, value = self._report.get(name)
        if kind == "plain":
            return value
        if kind == "matrices":
            return [self._matrix(matrix, None) for matrix in value]
        if kind == "matrix":
            return self._matrix(value, factors)
        if kind == "counted":
            elements, counts = value
            return [*zip(self._row(elements, factors), counts, strict=True)]
        row = self._row(value, factors)
        return row[0] if kind == "element" else row

    def _row(self, matrix: _native.Matrix, factors: Any) -> list[Any]:
        if self._symbols is None or factors:
            return list(self._wrap(matrix, factors).tolist()[0])
        from . import _sympy_results

        return _sympy_results.to_row(matrix, self._symbols)

    def _matrix(self, matrix: _native.Matrix, factors: Any) -> Any:
        if self._sparse and self._symbols is not None:
            from . import _sympy_results

            if factors:
                return _sympy_results.SparseMatrix(self._wrap(matrix, factors))
            return _sympy_results.to_sparse(matrix, self._symbols)
        array = _scipy.to_array(matrix) if self._sparse else None
        return self._wrap(matrix, factors) if array is None else array

    def _wrap(self, matrix: _native.Matrix, factors: Any) -> Any:
        if self._symbols is None:
            return FactoredMatrix(matrix, factors) if factors else Matrix(matrix)
        from . import _sympy_results

        return (
            _sympy_results.to_products(factors, self._symbols)
            if factors
            else _sympy_results.to_matrix(matrix, self._symbols)
        )

    def __dir__(self) -> list[str]:
        return ["format", "ring", *self._report.names()]

    def __reduce__(self) -> tuple[type[Result], tuple[str, Mapping[str, Any] | None, SparseKind | None]]:
        return type(self), (self.format("json", sparse=self._report.is_sparse()), self._symbols, self._sparse)

    def __repr__(self) -> str:
        return self.format("text").rstrip()

    def _repr_latex_(self) -> str | None:
        try:
            text = self.format("latex")
        except LimitError:
            return None
        remarks = [line[2:] for line in text.splitlines() if line.startswith("% ")]
        equations = [part.split(r" \]")[0].replace(" = ", " &= ", 1) for part in text.split(r"\[ ")[1:]]
        if not equations:
            equations = ["& " + "\n".join(line for line in text.splitlines() if not line.startswith("% "))]
        lines = [f"& {remark_in_tex(remark)}" for remark in remarks] + equations
        return "$$\\begin{aligned}" + " \\\\\n".join(lines) + "\\end{aligned}$$"


class Factorization(Result):
    """Of `ldu`, `etd` (with P and Q) or `bruhat` (V, w and U)."""

    rank: int
    pivots: list[tuple[int, int]]
    minors: list[Any]


class LoopFactorization(Result):
    """Of `birkhoff`, or of `wiener_hopf`, which adds `exact`, `proved` and the counts of zeros."""

    order: str
    indices: list[int]
    total_index: int
    stable: bool
