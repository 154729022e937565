"""The numbers, polynomials and matrices of python-flint to terms, without importing it."""

from __future__ import annotations

from typing import Any

from ._terms import Entry, Term, Variables, refuse_float, refuse_ring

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
