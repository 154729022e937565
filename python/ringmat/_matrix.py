"""The matrix that results come in, unless the input was SymPy's."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, cast

from . import _flint, _galois, _native, _numpy, _sage, _scipy
from ._errors import InputError, LimitError, ShapeError
from ._indexing import is_index, lines
from ._input import Importer, is_matrix, relations_of
from ._reading import Reading
from ._terms import Position, library_name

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
        (rows, cols), scalars = self.shape, self._scalars()
        return [scalars[i * cols : (i + 1) * cols] for i in range(rows)]

    def _scalars(self) -> list[Scalar]:
        return [
            in_lowest_terms(*entry[0][0][:2]) if isinstance(entry, tuple) else entry for entry in self._native.scalars()
        ]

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

    def to_numpy(self) -> Any:
        """An array of `int64` if that holds the entries, and else of the objects of `tolist`."""
        return _numpy.to_array(self._scalars(), self.shape)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        if copy is False:
            raise ValueError("a ringmat.Matrix cannot share its memory with an array")
        array = self.to_numpy()
        return array if dtype is None else array.astype(dtype)

    def to_flint(self) -> Any:
        """A matrix of python-flint, or for polynomials in one variable a list of rows."""
        return _flint.to_matrix(self._native)

    def to_domain_matrix(self, *symbols: Any) -> Any:
        """SymPy's `DomainMatrix`, which keeps the modulus. Symbols are as in `to_sympy`."""
        from . import _expressions

        converted = _expressions.to_domain_matrix(self._native, {library_name(symbol): symbol for symbol in symbols})
        if converted is not None:
            return converted
        if self._native.characteristic():
            raise InputError(f"SymPy has no domain for {self.ring}")
        return self.to_sympy(*symbols).to_DM(extension=True)

    def to_sympy(self, *symbols: Any) -> Any:
        """A SymPy matrix. A variable becomes the given symbol of its name, or else a plain one."""
        from . import _sympy_results

        return _sympy_results.to_matrix(self._native, {library_name(symbol): symbol for symbol in symbols})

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

    def __getitem__(self, key: Any) -> Any:
        """`a[i, j]` is a scalar, and `a[i]` a row of them. Slices and lists of lines give a matrix."""
        if not isinstance(key, tuple):
            rows = self._submatrix(key, slice(None))
            return rows.tolist()[0] if is_index(key) else rows
        if len(key) != 2:
            raise IndexError(f"a matrix has 2 indices, not {len(key)}")
        part = self._submatrix(*key)
        return part.tolist()[0][0] if all(map(is_index, key)) else part

    def _submatrix(self, rows: Any, cols: Any) -> Matrix:
        height, width = self.shape
        return Matrix(self._native.submatrix(lines(rows, height, "row"), lines(cols, width, "column")))

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[list[Scalar]]:
        return (self[i] for i in range(len(self)))

    def __bool__(self) -> bool:
        return True

    def _operand(self, other: Any) -> Matrix:
        """Text is read in this matrix's ring, so that what `tolist` gives means the same when it comes back."""
        if isinstance(other, Matrix):
            return other
        own = self._native
        if has_text(other):
            return Matrix(other, mod=own.characteristic() or None, where=own.relations(), symbols=own.variables())
        return Matrix(other)

    def _scalar(self, value: Any, sign: str) -> Matrix:
        if isinstance(value, Matrix) or is_matrix(value):
            raise TypeError(f"`{sign}` takes a matrix and a scalar\nhint: the product of matrices is `a @ b`")
        return self._operand([[value]])

    def __add__(self, other: Any) -> Matrix:
        if not isinstance(other, Matrix | str) and not is_matrix(other):
            # So that `sum` can start.
            return self if type(other) is int and other == 0 else NotImplemented
        return Matrix(self._native.sum(self._operand(other)._native))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Matrix:
        if not isinstance(other, Matrix | str) and not is_matrix(other):
            return NotImplemented
        return self + -self._operand(other)

    def __rsub__(self, other: Any) -> Matrix:
        return (-self).__add__(other)

    def __neg__(self) -> Matrix:
        return self * -1

    def __pos__(self) -> Matrix:
        return self

    def __mul__(self, scalar: Any) -> Matrix:
        return Matrix(self._native.multiple(self._scalar(scalar, "*")._native))

    __rmul__ = __mul__

    def __truediv__(self, scalar: Any) -> Matrix:
        # The sum brings the divisor into this ring.
        divisor = self._scalar(scalar, "/") + self._scalar("0", "/")
        if not divisor.todok():
            raise ZeroDivisionError("a matrix is divided by zero")
        return Matrix(self._native.multiple(divisor._inverse()._native))

    def _inverse(self) -> Matrix:
        return Matrix(_native.run("inverse", self._native, None, {"show": "result"}).get("result")[1])

    def __pow__(self, exponent: int) -> Matrix:
        exponent = operator.index(exponent)
        rows, cols = self.shape
        if rows != cols:
            raise ShapeError(f"a power needs a square matrix, and this one is {rows}×{cols}")
        if exponent == 0:
            return self * 0 + identity(rows)
        base = self if exponent > 0 else self._inverse()
        power = base
        for bit in f"{abs(exponent):b}"[1:]:
            power = power @ power
            if bit == "1":
                power = power @ base
        return power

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


def in_lowest_terms(numerator: int, denominator: int) -> Fraction:
    """`Fraction` would take their gcd, which for long ones costs more than finding them did."""
    if hasattr(Fraction, "_from_coprime_ints"):
        return cast(Fraction, cast(Any, Fraction)._from_coprime_ints(numerator, denominator))
    if sys.version_info < (3, 12):
        return cast(Fraction, cast(Any, Fraction)(numerator, denominator, _normalize=False))
    return Fraction(numerator, denominator)


def has_text(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, list | tuple) and any(map(has_text, value)))


def identity(size: int) -> Matrix:
    if size > MOST_CELLS:
        raise LimitError(f"an identity matrix of side {size} is past the limit of {MOST_CELLS} entries")
    diagonal = [(k, k) for k in range(size)]
    return Matrix(_native.Matrix.build((size, size), [1] * size, diagonal, [], Reading())[0])
