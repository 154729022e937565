"""Every kind of input as a native matrix. Other packages are recognised by name, and never required."""

from __future__ import annotations

import numbers
import operator
import os
from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, Literal, NamedTuple

from . import _flint, _galois, _native, _numpy, _sage, _scipy, _systems
from ._errors import InputError, LimitError, ShapeError
from ._notes import warn
from ._reading import Reading
from ._terms import Entries, Entry, Moduli, Position, Term, Variables, refuse_float, refuse_variable

# The packages whose sparse matrices get sparse results.
SparseKind = Literal["scipy", "sympy"]


class Parts(NamedTuple):
    shape: tuple[int, int]
    # Row after row, or else those at the positions.
    entries: Entries
    positions: Sequence[Position] | None = None


def relations_of(where: Any) -> list[str]:
    """One relation or several, each a text such as `a^2 = 10`."""
    relations = [where] if isinstance(where, str) else where
    if not isinstance(relations, Sequence) or not all(isinstance(relation, str) for relation in relations):
        raise InputError("`where` takes a relation as text, such as 'a^2 = 10', or a list of them")
    return [*relations]


@cache
def package(kind: type) -> str:
    """The package that a type comes from, or that of a base class if it is one we know."""
    packages = [str(base.__module__).partition(".")[0] for base in kind.__mro__]
    known = ("sympy", "sage", "flint", "galois", "numpy", "control", "scipy")
    return next((name for name in packages if name in known), packages[0])


def source_of(value: object) -> str:
    kind: type = type(value)
    return package(kind)


def is_matrix(value: Any) -> bool:
    """Whether this is rows or another package's matrix, and so no scalar."""
    if isinstance(value, list | tuple) or hasattr(value, "nrows"):
        return True
    shape = getattr(value, "shape", ())
    return isinstance(shape, tuple) and len(shape) > 0


class Importer:
    """Reads the matrices of one call, which share their variables."""

    def __init__(self, mod: int | None, symbols: Sequence[str], at: Mapping[Hashable, Any], reading: Reading) -> None:
        self.mod = None if mod is None else operator.index(mod)
        self.where = [*reading.relations]
        self.at = at
        self.reading = reading
        self.reading.symbols = [symbols] if isinstance(symbols, str) else [str(symbol) for symbol in symbols]
        self.variables = Variables()
        self.moduli: Moduli = set()
        self.saw_sympy = False
        self.sparse: SparseKind | None = None

    def entry(self, value: Any) -> Entry | str:
        if type(value) is int or isinstance(value, str):
            return value
        source = source_of(value)
        if source == "sympy":
            from . import _sympy

            self.saw_sympy = True
            return _sympy.element(value, self.variables, self.moduli)
        if source == "sage" and hasattr(value, "parent"):
            self.moduli.add(_sage.modulus(value.parent(), self.variables))
            return _sage.entry(value, self.variables)
        if source == "flint":
            self.moduli.add(_flint.modulus(value))
            return _flint.entry(value, self.variables)
        if source == "galois" and getattr(value, "ndim", None) == 0:
            return self.entry(self.listed(value))
        if source in ("control", "scipy") and _systems.is_system(value):
            return _systems.transfer_function(value)
        if isinstance(value, numbers.Rational):
            term: Term = int(value.numerator), int(value.denominator), 1, ()
            return [term], None
        if isinstance(value, numbers.Number):
            refuse_float(value)
        if source != "galois" and hasattr(value, "__index__"):
            return operator.index(value)
        raise InputError(f"an entry of type {type(value).__name__} is not supported")

    def listed(self, array: Any) -> Any:
        """An array of NumPy or galois as lists, or a vector of Sage as one. Anything else stays as it is."""
        source = source_of(array)
        if source == "galois" and hasattr(array, "tolist"):
            self.moduli.add(int(type(array).characteristic))
            return _galois.listed(array, self.variables)
        if source == "numpy" and hasattr(array, "tolist"):
            return array.tolist()
        if source == "sage" and hasattr(array, "dot_product"):
            return list(array)
        return array

    def rows(self, rows: Any) -> Parts:
        if not isinstance(rows, Sequence) or isinstance(rows, bytes):
            raise InputError(
                f"a {type(rows).__name__} is no matrix\n"
                "hint: pass nested lists, text, a pathlib.Path, or another package's matrix"
            )
        rows = [self.listed(row) for row in rows]
        if any(isinstance(row, str | bytes) or not isinstance(row, Sequence) for row in rows):
            raise ShapeError("a matrix is a list of rows, and each row a list\nhint: write a column as [[1], [2]]")
        cols = len(rows[0]) if rows else 0
        for i, row in enumerate(rows):
            if len(row) != cols:
                raise ShapeError(f"row {i + 1} has length {len(row)}, but row 1 has length {cols}")
        return Parts((len(rows), cols), self.entries([*chain.from_iterable(rows)]))

    def entries(self, values: list[Any]) -> Entries:
        """Values of one kind cross in bulk."""
        kinds = set(map(type, values))
        if kinds <= {int}:
            return values
        if len(kinds) == 1 and source_of(values[0]) == "flint":
            bulk = _flint.in_bulk(values, self.variables, self.moduli)
            if bulk is not None:
                return bulk
        return [self.entry(value) for value in values]

    def parts(self, value: Any) -> Parts:
        source = source_of(value)
        if isinstance(native := getattr(value, "_native", None), _native.Matrix):
            return self.repeated(native)
        if source == "sympy" and hasattr(value, "shape"):
            from . import _sympy

            self.saw_sympy = True
            if not _sympy.is_sparse(value):
                return Parts(value.shape, _sympy.entries(value, self.variables, self.moduli))
            self.sparse = "sympy"
            nonzero = value.todok()
            return Parts(value.shape, [self.entry(entry) for entry in nonzero.values()], [*nonzero])
        if source == "scipy" and _scipy.is_sparse(value):
            self.sparse = self.sparse or "scipy"
            positions, entries = _scipy.nonzero(value)
            return Parts(value.shape, [*entries], positions)
        if source in ("numpy", "galois") and hasattr(value, "ndim"):
            if value.ndim != 2:
                raise ShapeError(f"a matrix has 2 dimensions, and this array has {value.ndim}")
            words = _numpy.to_words(value) if source == "numpy" else None
            return Parts(value.shape, self.rows(self.listed(value)).entries if words is None else words)
        if source == "flint" and hasattr(value, "nrows"):
            self.moduli.add(_flint.modulus(value))
            return Parts((value.nrows(), value.ncols()), _flint.numbers(value))
        if source == "sage" and hasattr(value, "nrows"):
            self.moduli.add(_sage.modulus(value.base_ring(), self.variables))
            return Parts((value.nrows(), value.ncols()), [_sage.entry(e, self.variables) for e in value.list()])
        if source in ("control", "scipy") and _systems.is_system(value):
            return self.rows(_systems.transfer_matrix(value))
        return self.rows(value)

    def repeated(self, native: _native.Matrix) -> Parts:
        rows, cols = native.shape()
        self.reading.symbols += native.variables()
        self.moduli.add(native.characteristic())
        for relation in native.relations():
            self.variables.relate(relation)
        if native.is_sparse():
            positions, _ = native.nonzero()
            return Parts((rows, cols), [native.entry_text(i, j) for i, j in positions], positions)
        return Parts((rows, cols), [native.entry_text(i, j) for i in range(rows) for j in range(cols)])

    def variable(self, value: Any) -> str:
        """The library's name for a variable that the caller names in an option."""
        if isinstance(value, str):
            return self.variables.name(value)
        if source_of(value) == "sympy":
            from . import _sympy

            return self.variables.name(_sympy.variable(value))
        # The generators of other packages print as their names.
        name = value.name if isinstance(getattr(value, "name", None), str) else str(value)
        if not name.isidentifier():
            refuse_variable(value)
        return self.variables.name(name)

    def modulus(self) -> int | None:
        """The one modulus of the entries and the caller."""
        own = sorted(self.moduli - {0})
        if len(own) > 1:
            raise InputError(f"the input mixes entries modulo {own[0]} and modulo {own[1]}")
        if own and self.mod is not None and own[0] != self.mod:
            raise InputError(f"the input has characteristic {own[0]}, so it cannot be taken modulo {self.mod}")
        modulus = own[0] if own else self.mod
        if modulus is not None and modulus < 2:
            raise InputError("the modulus is a whole number from 2 up")
        return modulus

    def build(self, parts: Parts, reading: Reading) -> _native.Matrix:
        try:
            matrix, notes = _native.Matrix.build(*parts, self.variables.names, reading)
        except OverflowError:
            raise LimitError("an exponent or a radicand is past the limit of 2^63") from None
        for note in notes:
            warn(note)
        return matrix

    def settle_options(self) -> None:
        """Finds the modulus and the substitutions, once the entries have brought their variables and rings."""
        values = [self.entry(value) for value in self.at.values()]
        self.reading.modulus = self.modulus()
        self.reading.relations = [*self.variables.relations, *self.where]
        plain = Reading(self.reading.modulus, self.reading.relations, self.reading.symbols)
        texts = [self.build(Parts((1, 1), [value]), plain).entry_text(0, 0) for value in values]
        self.reading.at = [(self.variable(key), text) for key, text in zip(self.at, texts, strict=True)]

    def read(self, value: str | os.PathLike[str]) -> _native.Matrix:
        self.settle_options()
        if isinstance(value, str):
            matrix, notes = _native.Matrix.read(value.encode(errors="replace"), None, self.reading)
        else:
            matrix, notes = _native.Matrix.read(Path(value).read_bytes(), Path(value).name, self.reading)
        for note in notes:
            warn(note)
        return matrix

    def matrix(self, value: Any) -> _native.Matrix:
        native = getattr(value, "_native", None)
        if isinstance(native, _native.Matrix) and self.mod is None and not self.at and not self.where:
            return native
        self.moduli = set()
        self.variables.relations = []
        if isinstance(value, str | os.PathLike):
            return self.read(value)
        parts = self.parts(value)
        self.settle_options()
        return self.build(parts, self.reading)
