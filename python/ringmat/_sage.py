"""Sage's elements to terms and back, through their own methods, so that Sage is never imported."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from . import _native
from ._errors import InputError
from ._terms import Entry, Term, Variables, near, refuse_float, refuse_noncommutative, refuse_ring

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
NUMBER_FIELDS = {"NumberField_generic"}
FINITE_FIELDS = {"FiniteField"}
FRACTIONS = {"FractionField_generic"}
FLOATS = ("Real", "Complex")


def is_a(ring: Any, classes: set[str]) -> bool:
    return any(base.__name__ in classes for base in type(ring).__mro__)


def is_extension(ring: Any) -> bool:
    return is_a(ring, NUMBER_FIELDS) or (is_a(ring, FINITE_FIELDS) and not is_a(ring, SCALARS))


def relation(field: Any, variables: Variables) -> str:
    """Of the last generator of a number field or a finite field, with its embedding if it has one."""
    polynomial = field.relative_polynomial() if is_a(field, NUMBER_FIELDS) else field.modulus()
    summands = []
    for power, coefficient in enumerate(polynomial.list()):
        for c, powers in monomials(coefficient):
            factors = [(field.variable_name(), power), *powers]
            summands.append(
                "*".join([f"({c})", *(f"{variables.names[variables.position(x)]}^{k}" for x, k in factors)])
            )
    is_embedded = field.characteristic() == 0 and field.is_absolute() and field.gen_embedding() is not None
    return " + ".join(summands) + (near(complex(field.gen_embedding())) if is_embedded else "")


def modulus(ring: Any, variables: Variables) -> int:
    """The characteristic of a ring that ringmat has, whose relations are recorded. Any other is refused."""
    names: list[str] = []
    inner = ring.ring() if is_a(ring, FRACTIONS) else ring
    while is_a(inner, POLYNOMIALS):
        names += inner.variable_names()
        inner = inner.base_ring()
    while is_extension(inner):
        names.append(inner.variable_name())
        variables.relate(relation(inner, variables))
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
    if is_extension(ring):
        coefficients = value.list() if is_a(ring, NUMBER_FIELDS) else value.polynomial().list()
        for power, coefficient in enumerate(coefficients):
            for inner, powers in monomials(coefficient):
                yield inner, [(ring.variable_name(), power), *powers]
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


def to_matrix(matrix: _native.Matrix, ring: Any) -> Any:
    known = ring.gens_dict_recursive() if ring.base_ring() is not ring else {}
    for name in matrix.symbols():
        if name not in known:
            raise InputError(f"{ring} has no generator {name}")
    generators = [ring(known[name]) for name in matrix.symbols()]

    def total(terms: list[Term]) -> Any:
        value = ring.zero()
        for numerator, denominator, radicand, exponents in terms:
            term = ring(numerator) / ring(denominator) * (ring(radicand).sqrt() if radicand != 1 else 1)
            for generator, exponent in zip(generators, exponents, strict=True):
                term *= generator**exponent
            value += term
        return value

    def element(value: Entry) -> Any:
        if isinstance(value, int):
            return value
        return total(value[0]) if value[1] is None else total(value[0]) / total(value[1])

    return (ring ** matrix.shape())([element(value) for value in matrix.entries()])
