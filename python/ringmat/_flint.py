"""The numbers, polynomials and matrices of python-flint to terms, without importing it, and back."""

from __future__ import annotations

from itertools import chain
from operator import methodcaller
from typing import Any

from . import _native
from ._errors import InputError
from ._terms import Bulk, Entry, Moduli, Term, Variables, refuse_float, refuse_ring

# The first word of a type's name says what its coefficients are.
RATIONAL = ("fmpz", "fmpq")
MODULAR = ("nmod", "fmpz_mod")
FLOATS = ("arb", "acb", "arf")


def coefficients(value: Any) -> str:
    return type(value).__name__.removesuffix("_mat").removesuffix("_poly").removesuffix("_mpoly")


def modulus(value: Any) -> int:
    """The modulus of a number, a polynomial or a matrix, or 0. Rings that ringmat lacks are refused."""
    kind = coefficients(value)
    if kind in FLOATS:
        refuse_float(value)
    if kind in RATIONAL:
        return 0
    if kind not in MODULAR:
        refuse_ring(f"python-flint's {type(value).__name__}")
    if hasattr(value, "modulus"):
        return int(value.modulus())
    if hasattr(value, "context"):
        return int(value.context().modulus())
    # An `fmpz_mod` shows its modulus only as the residue of -1.
    return int(0 * value - 1) + 1


def term(coefficient: Any, exponents: list[int]) -> Term:
    if type(coefficient).__name__ == "fmpq":
        return int(coefficient.numerator), int(coefficient.denominator), 1, exponents
    return int(coefficient), 1, 1, exponents


def entry(value: Any, variables: Variables) -> Entry:
    """A value that `modulus` has accepted. A polynomial in one variable is in `x`, as it prints."""
    kind = type(value).__name__
    if kind.endswith("_mat"):
        refuse_ring("a ring of matrices")
    if kind.endswith("_poly"):
        return [term(c, variables.exponents([("x", k)])) for k, c in enumerate(value.coeffs())], None
    if kind.endswith("_mpoly"):
        names = value.context().names()
        monomials = [([*zip(names, map(int, powers), strict=True)], c) for powers, c in value.to_dict().items()]
        return [term(c, variables.exponents(powers)) for powers, c in monomials], None
    return ([term(value, [])], None) if kind == "fmpq" else int(value)


def numbers(matrix: Any) -> Bulk:
    return Bulk(matrix.entries(), coefficients(matrix) == "fmpq")


def in_bulk(values: list[Any], variables: Variables, moduli: Moduli) -> Bulk | None:
    """Values of one type, unless they must cross one by one."""
    kind, ground = type(values[0]).__name__, coefficients(values[0])
    if kind.endswith("_mat") or (kind.endswith("_mpoly") and len({id(value.context()) for value in values}) > 1):
        return None
    moduli.update(map(modulus, values[:1] if ground in RATIONAL else values))
    if not kind.endswith("poly"):
        return Bulk(values, ground == "fmpq")
    is_univariate = kind.endswith("_poly")
    terms = [*map(methodcaller("coeffs" if is_univariate else "to_dict"), values)]
    names = ["x"] if is_univariate else values[0].context().names()
    return Bulk(terms, ground == "fmpq", [variables.position(name) for name in names] if any(terms) else [])


def to_matrix(matrix: _native.Matrix) -> Any:
    """A matrix of numbers, or rows of polynomials in one variable, since python-flint has no matrices of those."""
    import flint

    rows, cols = matrix.shape()
    characteristic = matrix.characteristic()
    refusal = InputError(
        f"python-flint has no matrices over {matrix.ring()}\n"
        "hint: it takes numbers and polynomials in one variable, over Z, Q or Z/N"
    )
    entries = matrix.entries()
    is_integral = set(map(type, entries)) <= {int}
    if is_integral and not characteristic:
        return flint.fmpz_mat(rows, cols, entries)
    if is_integral and characteristic < 2**64:
        return flint.nmod_mat(rows, cols, entries, characteristic)
    if is_integral:
        return flint.fmpz_mod_mat(rows, cols, entries, flint.fmpz_mod_ctx(characteristic))
    if len(matrix.symbols()) > 1 or matrix.symbols() != matrix.variables():
        raise refusal

    lists: list[list[Any]] = []
    for entry in entries:
        terms, below = ([(entry, 1, 1, ())], None) if isinstance(entry, int) else entry
        if below is not None or any(radicand != 1 or sum(powers) < 0 for _, _, radicand, powers in terms):
            raise refusal
        lists.append([0] * (1 + max(sum(term[3]) for term in terms)))
        for numerator, denominator, _, powers in terms:
            lists[-1][sum(powers)] = numerator if denominator == 1 else flint.fmpq(numerator, denominator)
    if all(len(own) == 1 for own in lists):
        return flint.fmpq_mat(rows, cols, [own[0] for own in lists])
    polynomial = polynomial_type(flint, characteristic, set(map(type, chain.from_iterable(lists))) == {int})
    return [[*map(polynomial, lists[i * cols : (i + 1) * cols])] for i in range(rows)]


def polynomial_type(flint: Any, characteristic: int, is_integral: bool) -> Any:
    if characteristic >= 2**64:
        return flint.fmpz_mod_poly_ctx(characteristic)
    if characteristic:
        return lambda coefficients: flint.nmod_poly(coefficients, characteristic)
    return flint.fmpz_poly if is_integral else flint.fmpq_poly
