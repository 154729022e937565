"""Sage's elements to terms, through their own methods, so that Sage is never imported."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._errors import InputError
from ._terms import Entry, Term, Variables, refuse_float, refuse_noncommutative, refuse_ring

Powers = list[tuple[str, int]]

# Many of Sage's rings look like polynomial rings and multiply otherwise, so only these classes are taken.
SCALARS = {"IntegerRing_class", "RationalField", "IntegerModRing_generic"}
POLYNOMIALS = {
    "PolynomialRing_general",
    "PolynomialRing_generic",
    "MPolynomialRing_libsingular",
    "MPolynomialRing_polydict",
    "LaurentPolynomialRing_generic",
}
FRACTIONS = {"FractionField_generic"}
FLOATS = ("Real", "Complex")


def is_a(ring: Any, classes: set[str]) -> bool:
    return any(base.__name__ in classes for base in type(ring).__mro__)


def modulus(ring: Any) -> int:
    """The characteristic of a ring that ringmat has. Any other is refused."""
    names: list[str] = []
    inner = ring.ring() if is_a(ring, FRACTIONS) else ring
    while is_a(inner, POLYNOMIALS):
        names += inner.variable_names()
        inner = inner.base_ring()
    if not is_a(inner, SCALARS):
        if hasattr(inner, "is_commutative") and not inner.is_commutative():
            refuse_noncommutative(inner)
        if type(inner).__name__.startswith(FLOATS):
            refuse_float(f"an element of {inner}")
        refuse_ring(ring)
    if len(set(names)) < len(names):
        raise InputError(f"two variables of {ring} have the same name")
    return int(inner.characteristic())


def monomials(value: Any) -> Iterator[tuple[Any, Powers]]:
    """The coefficients in Z, Q or GF(p) of a polynomial, which may be nested in others."""
    ring = value.parent()
    if ring.base_ring() is ring:
        yield value, []
        return
    for key, coefficient in value.dict().items():
        exponents = [int(e) for e in key] if hasattr(key, "__len__") else [int(key)]
        for inner, powers in monomials(coefficient):
            yield inner, [*zip(ring.variable_names(), exponents, strict=True), *powers]


def terms(polynomial: Any, variables: Variables) -> list[Term]:
    found: list[Term] = []
    for c, powers in monomials(polynomial):
        numerator, denominator = (c.numerator(), c.denominator()) if type(c).__name__ == "Rational" else (c, 1)
        found.append((int(numerator), int(denominator), 1, variables.exponents(powers)))
    return found


def entry(value: Any, variables: Variables) -> Entry:
    """An element of a ring that `modulus` has accepted."""
    if is_a(value.parent(), FRACTIONS):
        return terms(value.numerator(), variables), terms(value.denominator(), variables)
    return terms(value, variables), None
