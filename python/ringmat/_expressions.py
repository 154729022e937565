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

# Two short cuts lean on SymPy's insides, which are known for these versions. Any other takes the long way.
IS_KNOWN_VERSION = sympy.__version__.startswith(("1.13.", "1.14."))

CANONICAL_ORDER = cmp_to_key(sympy.Basic.compare)


def generators_of(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> list[Any]:
    return [symbols[name] if name in symbols else sympy.Symbol(name) for name in matrix.variables()]


def power(base: Any, exponent: int) -> Any:
    if exponent == 1 or type(base) is not sympy.Symbol:
        return base**exponent
    # Evaluation would change nothing, and take ten times as long.
    result = sympy.Basic.__new__(sympy.Pow, base, sympy.Integer(exponent))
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
        self.monomials: dict[Sequence[int], tuple[Any, ...]] = {}
        self.denominators: dict[tuple[Term, ...], Any] = {}

    def factors(self, exponents: Sequence[int]) -> tuple[Any, ...]:
        if exponents not in self.monomials:
            powers = [power(x, k) for x, k in zip(self.generators, exponents, strict=True) if k]
            self.monomials[exponents] = tuple(sorted(powers, key=CANONICAL_ORDER) if len(powers) > 1 else powers)
        return self.monomials[exponents]

    def product(self, term: Term) -> Any:
        numerator, denominator, radicand, exponents = term
        coefficient = sympy.Integer(numerator) if denominator == 1 else sympy.Rational(numerator, denominator)
        factors = self.factors(exponents)
        if radicand != 1:
            return coefficient * sympy.Mul(sympy.sqrt(radicand), *factors)
        return sympy.Mul._from_args(factors if coefficient is sympy.S.One else (coefficient, *factors), True)

    def place(self, term: Term) -> tuple[Any, ...]:
        """In the order of `Basic.compare`, which is slow: by length, by coefficient, and only then by the factors."""
        rank, factors = rank_of(term[0], term[1]), self.factors(term[3])
        return len(factors) + (rank != (4,)), rank, *map(CANONICAL_ORDER, factors)

    def total(self, terms: Sequence[Term]) -> Any:
        if any(term[2] != 1 for term in terms):
            return sympy.Add(*map(self.product, terms))
        constant = [self.product(term) for term in terms if not any(term[3])]
        others = [term for term in terms if any(term[3])]
        if self.knows_the_order:
            products = [*map(self.product, sorted(others, key=self.place))]
        else:
            products = sorted(map(self.product, others), key=CANONICAL_ORDER)
        return sympy.Add._from_args(constant + products, True)

    def of(self, entry: Entry) -> Any:
        if isinstance(entry, int):
            return sympy.Integer(entry)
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
