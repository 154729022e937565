"""The matrix that results come in, unless the input was SymPy's."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from . import _galois, _native, _sage, _scipy
from ._errors import InputError, LimitError
from ._input import Importer, relations_of
from ._reading import Reading
from ._terms import Entry, Position, library_name

Scalar = int | Fraction | str

# A matrix with more cells is only ever written as its nonzero entries.
MOST_CELLS = 10**8


class Matrix:
    """An immutable matrix over any of ringmat's rings. It is built from anything that the functions take."""

    __slots__ = ("_native",)
    # NumPy then leaves `array @ matrix` to this class.
    __array_ufunc__ = None

    def __init__(
        self,
        entries: Any,
        *,
        mod: int | None = None,
        where: str | Sequence[str] = (),
        symbols: Sequence[str] = (),
        dialect: str | None = None,
        name: str | None = None,
        no_header: bool = False,
    ) -> None:
        """For text or a file, `dialect` is the command's `--from`, and `name` picks a variable or a sheet."""
        if not isinstance(entries, _native.Matrix):
            reading = Reading(relations=relations_of(where), dialect=dialect, name=name, no_header=no_header)
            entries = Importer(mod, symbols, {}, reading).matrix(entries)
        self._native: _native.Matrix = entries

    @property
    def shape(self) -> tuple[int, int]:
        return self._native.shape()

    @property
    def ring(self) -> str:
        """The smallest ring that holds the entries, such as `Z` or `GF(7)[x]`."""
        return self._native.ring()

    @property
    def T(self) -> Matrix:
        return Matrix(self._native.transpose())

    def tolist(self) -> list[list[Scalar]]:
        """The rows. A rational number is an `int` or a `Fraction`, and any other entry is its text."""

        def scalar(entry: Entry, i: int, j: int) -> Scalar:
            match entry:
                case int():
                    return entry
                case ([(numerator, denominator, 1, exponents)], None) if not any(exponents):
                    return Fraction(numerator, denominator)
            return self._native.entry_text(i, j)

        (rows, cols), entries = self.shape, self._native.entries()
        return [[scalar(entries[i * cols + j], i, j) for j in range(cols)] for i in range(rows)]

    def todok(self) -> dict[Position, Scalar]:
        """The nonzero entries by their row and column, each as in `tolist`."""
        positions, values = self._native.nonzero()
        return dict(zip(positions, Matrix(values).tolist()[0], strict=True))

    def to_scipy(self) -> Any:
        """A `scipy.sparse.csr_array` of `int64`."""
        array = _scipy.to_array(self._native)
        if array is None:
            raise InputError(f"SciPy holds integers of 64 bits, and this matrix over {self.ring} has other entries")
        return array

    def to_sympy(self, *symbols: Any) -> Any:
        """A SymPy matrix. A variable becomes the given symbol of its name, or else a plain one."""
        from . import _sympy

        return _sympy.to_matrix(self._native, {library_name(symbol): symbol for symbol in symbols})

    def to_sage(self, ring: Any) -> Any:
        """A matrix over a ring of Sage, whose generators have the names and relations that they have here."""
        converted = _sage.to_matrix(self._native, ring)
        if Matrix(converted) != self:
            raise InputError(f"a matrix over {self.ring} is none over {ring}")
        return converted

    def to_galois(self, field: Any) -> Any:
        """An array over a field of `galois`, whose polynomial is the relation here."""
        array = _galois.to_array(self._native, field)
        for name in self._native.symbols():
            own = Matrix([[_galois.relation(field, name)]], mod=field.characteristic, where=self._native.relations())
            if own.tolist() != [[0]]:
                raise InputError(f"a matrix over {self.ring} is no array over a field by {field.irreducible_poly}")
        return array

    def format(self, format: str, *, sparse: bool = False) -> str:
        """The matrix in any output format of the command line, such as `latex` or `pari`."""
        return self._native.format(format, sparse)

    def __matmul__(self, other: Any) -> Matrix:
        return Matrix(_native.run("mul", self._native, Matrix(other)._native, {}).get("result")[1])

    def __rmatmul__(self, other: Any) -> Matrix:
        return Matrix(other) @ self

    def __eq__(self, other: object) -> bool:
        return self._native.equals(other._native) if isinstance(other, Matrix) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.shape, *self.todok().items()))

    def __reduce__(self) -> tuple[type[Matrix], tuple[str]]:
        return Matrix, (self.format("json", sparse=self._native.is_sparse()),)

    def __str__(self) -> str:
        return self.format("text").rstrip()

    def __repr__(self) -> str:
        m, n = self.shape
        if max(m, 1) * max(n, 1) > MOST_CELLS:
            return f"<ringmat.Matrix over {self.ring}, {m}×{n} with {len(self._native.nonzero()[0])} nonzero entries>"
        rows = "".join(line for line in str(self).splitlines() if not line.startswith("#"))
        arguments = [repr(" ".join(rows.split()))]
        if modulus := self._native.characteristic():
            arguments.append(f"mod={modulus}")
        if relations := self._native.relations():
            arguments.append(f"where={relations}")
        if symbols := [name for name in self._native.variables() if _native.needs_declaring(name)]:
            arguments.append(f"symbols={symbols}")
        return f"ringmat.Matrix({', '.join(arguments)})"

    def _repr_latex_(self) -> str | None:
        try:
            lines = self.format("latex").splitlines()
        except LimitError:
            return None
        return "$" + " ".join(line for line in lines if not line.startswith("%")) + "$"
