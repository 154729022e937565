"""Terms to SymPy's expressions and domain elements. This module is imported only when SymPy is in use."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cmp_to_key
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix

from . import _native
from ._terms import Entry, Term

# The short cuts lean on SymPy's insides, which are known for these versions. Any other takes the long way.
IS_KNOWN_VERSION = sympy.__version__.startswith(("1.13.", "1.14."))

CANONICAL_ORDER = cmp_to_key(sympy.Basic.compare)
new_node = sympy.Basic.__new__


def generators_of(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> list[Any]:
    return [symbols[name] if name in symbols else sympy.Symbol(name) for name in matrix.variables()]


def integer(value: int) -> Any:
    if -1 <= value <= 1 or not IS_KNOWN_VERSION:
        return sympy.Integer(value)
    # SymPy's cache and its checks would take three times as long.
    result = new_node(sympy.Integer)
    result.p = value
    return result


def power(base: Any, exponent: int) -> Any:
    if exponent == 1 or type(base) is not sympy.Symbol or not IS_KNOWN_VERSION:
        return base**exponent
    # Evaluation would change nothing, and take ten times as long.
    result = new_node(sympy.Pow, base, integer(exponent))
    result.is_commutative = True
    return result


def rank_of(numerator: int, denominator: int) -> tuple[int, ...]:
    """SymPy orders coefficients by their class first: 1/2, -1, integers, fractions, and last the 1 that is left out."""
    if denominator == 1:
        return (4,) if numerator == 1 else (1,) if numerator == -1 else (2, numerator)
    return (0,) if (numerator, denominator) == (1, 2) else (3, numerator, denominator)


class Expressions:
    """Builds what SymPy's own evaluation would, without it: the terms are distinct, so all that is left is to sort."""

    def __init__(self, generators: Sequence[Any]) -> None:
        self.generators = generators
        self.knows_the_order = IS_KNOWN_VERSION and all(type(x) is sympy.Symbol for x in generators)
        # The factors of each monomial, and their keys in SymPy's order.
        self.monomials: dict[Sequence[int], tuple[list[Any], list[Any]]] = {}
        self.denominators: dict[tuple[Term, ...], Any] = {}

    def new_monomial(self, exponents: Sequence[int]) -> tuple[list[Any], list[Any]]:
        factors = []
        for position, exponent in enumerate(exponents):
            if exponent:
                factors.append(power(self.generators[position], exponent))
        if len(factors) > 1:
            factors.sort(key=CANONICAL_ORDER)
        self.monomials[exponents] = monomial = factors, [*map(CANONICAL_ORDER, factors)]
        return monomial

    def total(self, terms: Sequence[Term]) -> Any:
        constants, others = [], []
        for numerator, denominator, radicand, exponents in terms:
            if radicand != 1:
                return sympy.Add(*map(self.evaluated, terms))
            factors, keys = self.monomials.get(exponents) or self.new_monomial(exponents)
            coefficient = integer(numerator) if denominator == 1 else sympy.Rational(numerator, denominator)
            if not factors:
                constants.append(coefficient)
                continue
            if numerator != denominator:
                factors = [coefficient, *factors]
            product = sympy.Mul._from_args(factors, True)
            # `Basic.compare` is slow. It goes by the length, by the coefficient, and only then by the factors.
            others.append((len(factors), rank_of(numerator, denominator), keys, product))
        others.sort(key=None if self.knows_the_order else lambda other: CANONICAL_ORDER(other[-1]))
        return sympy.Add._from_args(constants + [other[-1] for other in others], True)

    def evaluated(self, term: Term) -> Any:
        numerator, denominator, radicand, exponents = term
        factors, _ = self.monomials.get(exponents) or self.new_monomial(exponents)
        return sympy.Rational(numerator, denominator) * sympy.Mul(sympy.sqrt(radicand), *factors)

    def of(self, entry: Entry) -> Any:
        if isinstance(entry, int):
            return integer(entry)
        numerator, denominator = entry
        if denominator is None:
            return self.total(numerator)
        below = (*denominator,)
        if below not in self.denominators:
            self.denominators[below] = self.total(below)
        return self.total(numerator) / self.denominators[below]


def quotient(entry: Entry, count: int) -> list[dict[tuple[int, ...], int]]:
    """A numerator and a denominator over Z in lowest terms, as coefficients by their exponents of `count` variables."""
    one: list[Term] = [(1, 1, 1, (0,) * count)]
    above, below = ([(entry, 1, 1, (0,) * count)], one) if isinstance(entry, int) else (entry[0], entry[1] or one)
    both = above + below
    scale = math.lcm(*(term[1] for term in both))
    content = math.gcd(*(term[0] * (scale // term[1]) for term in both))
    if max(below, key=lambda term: tuple(term[3]))[0] < 0:
        content = -content
    lowest = [min(exponents) for exponents in zip(*(term[3] for term in both), strict=True)]

    def monomial(exponents: Sequence[int]) -> tuple[int, ...]:
        return tuple(k - low for k, low in zip(exponents, lowest, strict=True)) if any(lowest) else tuple(exponents)

    return [{monomial(e): p * (scale // q) // content for p, q, _, e in terms if p} for terms in (above, below)]


def to_domain_matrix(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> Any | None:
    """Over Z, Q or GF(p), or polynomials or rational functions over them. None for all other entries."""
    if matrix.symbols() != matrix.variables():
        return None
    if matrix.is_sparse():
        positions, values = matrix.nonzero()
        row = to_domain_matrix(values, symbols)
        if row is None:
            return None
        rows: dict[int, dict[int, Any]] = {}
        for (i, j), value in zip(positions, row.to_list()[0], strict=True):
            rows.setdefault(i, {})[j] = value
        return DomainMatrix(rows, matrix.shape(), row.domain)

    entries = matrix.entries()
    sums = [entry for entry in entries if not isinstance(entry, int)]
    terms = [term for above, below in sums for part in (above, below or ()) for term in part]
    if any(term[2] != 1 for term in terms):
        return None
    generators = generators_of(matrix, symbols)
    ground = sympy.GF(matrix.characteristic()) if matrix.characteristic() else sympy.ZZ
    monomials = {term[3] for term in terms}
    if any(below for _, below in sums) or any(k < 0 for exponents in monomials for k in exponents):
        domain = ground.frac_field(*generators)
        elements = [fraction(domain.field, quotient(entry, len(generators))) for entry in entries]
    else:
        if any(term[1] != 1 for term in terms):
            ground = sympy.QQ
        domain = ground.poly_ring(*generators) if any(map(any, monomials)) else ground
        elements = polynomials(domain, entries) if domain is not ground else numbers(domain, entries)
    height, width = matrix.shape()
    return DomainMatrix([elements[i * width : (i + 1) * width] for i in range(height)], (height, width), domain)


def numbers(domain: Any, entries: list[Entry]) -> list[Any]:
    new = domain.dtype
    return [new(entry) if isinstance(entry, int) else new(*entry[0][0][:2]) for entry in entries]


def polynomials(domain: Any, entries: list[Entry]) -> list[Any]:
    new, coefficient = domain.ring.zero.new, domain.domain.dtype
    elements = []
    for entry in entries:
        if isinstance(entry, int):
            elements.append(domain.ring(entry))
        else:
            elements.append(new({e: coefficient(p) if q == 1 else coefficient(p, q) for p, q, _, e in entry[0]}))
    return elements


def fraction(field: Any, parts: list[dict[tuple[int, ...], int]]) -> Any:
    coefficient = field.domain.dtype
    above, below = (field.ring.zero.new({e: coefficient(c) for e, c in part.items()}) for part in parts)
    # Over GF(p) the normal form is SymPy's to choose.
    return field.new(above, below) if field.domain.is_FiniteField else field.raw_new(above, below)
