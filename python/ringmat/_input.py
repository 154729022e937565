"""Every kind of input as a native matrix. Other packages are recognised by name, and never required."""

from __future__ import annotations

import numbers
import operator
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from . import _native, _sage
from ._errors import InputError, LimitError, ShapeError
from ._terms import Entry, Term, Variables, refuse_float

# The shape, the entries row after row, and the modulus that the matrix brings with it.
Parts = tuple[tuple[int, int], Sequence[Entry | str], int | None]


def package(value: object) -> str:
    """The package that a value's type comes from, or that of a base class if it is one we know."""
    packages = [base.__module__.partition(".")[0] for base in type(value).__mro__]
    return next((name for name in packages if name in ("sympy", "sage", "flint", "numpy")), packages[0])


class Importer:
    """Reads the matrices of one call, which share their variables."""

    def __init__(self, mod: int | None, symbols: Sequence[str], at: Mapping[Hashable, Any]) -> None:
        self.mod = None if mod is None else operator.index(mod)
        self.symbols = [symbols] if isinstance(symbols, str) else list(symbols)
        self.at = at
        self.variables = Variables()
        self.saw_sympy = False

    def entry(self, value: Any) -> Entry | str:
        if type(value) is int or isinstance(value, str):
            return value
        if (source := package(value)) == "sympy":
            from . import _sympy

            self.saw_sympy = True
            return _sympy.entry(value, self.variables)
        if source == "sage":
            return _sage.entry(value, self.variables)
        if isinstance(value, numbers.Rational) or type(value).__name__ == "fmpq":
            term: Term = int(value.numerator), int(value.denominator), 1, ()
            return [term], None
        if hasattr(value, "__index__"):
            return operator.index(value)
        if isinstance(value, numbers.Number) or type(value).__name__ in ("arb", "acb"):
            refuse_float(value)
        raise InputError(f"an entry of type {type(value).__name__} is not supported")

    def rows(self, rows: Any) -> Parts:
        if not isinstance(rows, Sequence) or isinstance(rows, bytes):
            raise InputError(
                f"a {type(rows).__name__} is no matrix\nhint: pass nested lists, text, or another package's matrix"
            )
        rows = [row.tolist() if package(row) == "numpy" else row for row in rows]
        if any(isinstance(row, str) or not isinstance(row, Sequence) for row in rows):
            raise ShapeError("a matrix is a list of rows, and each row a list\nhint: write a column as [[1], [2]]")
        cols = len(rows[0]) if rows else 0
        for i, row in enumerate(rows):
            if len(row) != cols:
                raise ShapeError(f"row {i + 1} has length {len(row)}, but row 1 has length {cols}")
        return (len(rows), cols), [self.entry(value) for row in rows for value in row], None

    def parts(self, value: Any) -> Parts:
        source = package(value)
        if isinstance(native := getattr(value, "_native", None), _native.Matrix):
            return self.repeated(native)
        if source == "sympy" and hasattr(value, "shape"):
            from . import _sympy

            self.saw_sympy = True
            if hasattr(value, "domain"):
                return value.shape, _sympy.domain_entries(value, self.variables), value.domain.characteristic() or None
            if getattr(value, "is_Matrix", False) and hasattr(value, "flat"):
                return value.shape, [_sympy.entry(e, self.variables) for e in value.flat()], None
        if source == "numpy":
            if value.ndim != 2:
                raise ShapeError(f"a matrix has 2 dimensions, and this array has {value.ndim}")
            return value.shape, self.rows(value.tolist())[1], None
        if source == "flint" and hasattr(value, "nrows"):
            modulus = int(value.modulus()) if hasattr(value, "modulus") else None
            return (
                (value.nrows(), value.ncols()),
                [int(e) if modulus else self.entry(e) for e in value.entries()],
                modulus,
            )
        if source == "sage" and hasattr(value, "nrows"):
            modulus = int(value.base_ring().characteristic()) or None
            return (value.nrows(), value.ncols()), [self.entry(e) for e in value.list()], modulus
        return self.rows(value)

    def repeated(self, native: _native.Matrix) -> Parts:
        rows, cols = native.shape()
        self.symbols += native.variables()
        return (rows, cols), [native.entry_text(i, j) for i in range(rows) for j in range(cols)], native.modulus()

    def build(self, parts: Parts, at: Sequence[tuple[str, str]]) -> _native.Matrix:
        shape, entries, own = parts
        if own and self.mod and own != self.mod:
            raise InputError(f"the input is over GF({own}), so it cannot be taken modulo {self.mod}")
        try:
            return _native.Matrix.build(shape, entries, self.variables.names, own or self.mod, self.symbols, at)
        except OverflowError:
            raise LimitError("a modulus, an exponent or a radicand is negative or past the limit of 2^63") from None

    def substitutions(self) -> list[tuple[str, str]]:
        values = [self.build(((1, 1), [self.entry(value)], None), []).entry_text(0, 0) for value in self.at.values()]
        return [(self.variables.name(symbol), value) for symbol, value in zip(self.at, values, strict=True)]

    def matrix(self, value: Any) -> _native.Matrix:
        native = getattr(value, "_native", None)
        if isinstance(native, _native.Matrix) and self.mod is None and not self.at:
            return native
        if self.mod is not None and not 0 <= self.mod < 1 << 63:
            raise InputError("the modulus must be a prime below 2^63")
        if not isinstance(value, str):
            return self.build(self.parts(value), self.substitutions())
        matrix, notes = _native.Matrix.read(value, self.mod, self.symbols, self.substitutions())
        for note in notes:
            warnings.warn(note, stacklevel=4)
        return matrix
