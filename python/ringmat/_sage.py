"""Sage matrices to terms, through their own methods, so that Sage is never imported."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._errors import InputError
from ._terms import Entry, Term, Variables, refuse_float

Powers = list[tuple[str, int]]


def monomials(value: Any) -> Iterator[tuple[Any, Powers]]:
    """The coefficients in Z, Q or GF(p) of a polynomial, which may be nested in others."""
    ring = value.parent()
    if ring.base_ring() is ring and (not ring.characteristic() or ring.cardinality() == ring.characteristic()):
        yield value, []
    elif "Polynomial" in type(ring).__name__ and "Quotient" not in type(ring).__name__:
        for key, coefficient in value.dict().items():
            exponents = [int(e) for e in key] if hasattr(key, "__len__") else [int(key)]
            for inner, powers in monomials(coefficient):
                yield inner, [*zip(ring.variable_names(), exponents, strict=True), *powers]
    else:
        raise InputError(f"entries in {ring} are not supported\nhint: convert the matrix to SymPy first")


def entry(value: Any, variables: Variables) -> Entry:
    def terms(polynomial: Any) -> list[Term]:
        found: list[Term] = []
        for c, powers in monomials(polynomial):
            if type(c).__name__ != "Rational" and not hasattr(c, "__index__"):
                raise InputError(f"entries in {c.parent()} are not supported\nhint: convert the matrix to SymPy first")
            numerator, denominator = (c.numerator(), c.denominator()) if type(c).__name__ == "Rational" else (c, 1)
            found.append((int(numerator), int(denominator), 1, variables.exponents(powers)))
        return found

    if not value.parent().is_exact():
        refuse_float(value)
    if "FractionField" in type(value.parent()).__name__ or "FpT" in type(value.parent()).__name__:
        return terms(value.numerator()), terms(value.denominator())
    return terms(value), None
