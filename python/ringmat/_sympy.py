"""SymPy expressions to terms and back. This module is imported only when SymPy is in use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, cmp_to_key
from typing import Any

import sympy

from . import _native
from ._errors import InputError
from ._terms import Entry, Term, Variables, refuse_float


class NotExpanded(Exception):
    """A term has a factor that is a sum."""


def term(product: Any, variables: Variables) -> Term:
    numerator, denominator, radicand, powers = 1, 1, 1, []
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if factor.is_Rational:
            numerator, denominator = numerator * factor.p, denominator * factor.q
        elif base.is_Symbol and base.is_commutative and exponent.is_Integer:
            powers.append((base, exponent.p))
        elif factor is sympy.I and radicand > 0:
            radicand = -radicand
        elif base.is_Integer and base.p > 0 and exponent is sympy.S.Half:
            radicand *= base.p
        elif factor.has(sympy.Float):
            refuse_float(factor)
        else:
            raise NotExpanded(factor)
    return numerator, denominator, radicand, variables.exponents(powers)


def terms(expression: Any, variables: Variables) -> list[Term]:
    return [term(product, variables) for product in sympy.Add.make_args(expression)]


def entry(expression: Any, variables: Variables) -> Entry:
    expression = expression.as_expr()
    try:
        return terms(expression, variables), None
    except NotExpanded:
        numerator, denominator = expression.as_numer_denom()
    try:
        return terms(numerator.expand(), variables), terms(denominator.expand(), variables)
    except NotExpanded as culprit:
        raise InputError(
            f"{culprit} is not supported: entries are rational functions, with I and square roots of rationals\n"
            "hint: replace it by a symbol, if it is independent of the others"
        ) from None


def domain_entries(matrix: Any, variables: Variables) -> list[Entry]:
    """The entries of a `DomainMatrix`, which for polynomials over Z and Q need no expressions."""
    domain = matrix.domain
    if not (domain.is_PolynomialRing and domain.domain in (sympy.ZZ, sympy.QQ)) or not all(
        symbol.is_Symbol for symbol in domain.symbols
    ):
        return [entry(expression, variables) for expression in matrix.to_Matrix().flat()]

    def polynomial(value: Any) -> list[Term]:
        return [
            (int(c.numerator), int(c.denominator), 1, variables.exponents([*zip(domain.symbols, powers, strict=True)]))
            for powers, c in value.items()
        ]

    return [(polynomial(value), None) for row in matrix.to_list() for value in row]


def to_matrix(matrix: _native.Matrix, symbols: Mapping[str, Any]) -> Any:
    """A SymPy matrix, in `symbols` where they are given."""
    generators = [symbols[name] if name in symbols else sympy.Symbol(name) for name in matrix.variables()]

    @cache
    def monomial(radicand: int, exponents: Sequence[int]) -> Any:
        return sympy.Mul(sympy.sqrt(radicand), *(x**k for x, k in zip(generators, exponents, strict=True)))

    def product(numerator: int, denominator: int, radicand: int, exponents: Sequence[int]) -> Any:
        coefficient = sympy.Integer(numerator) if denominator == 1 else sympy.Rational(numerator, denominator)
        rest = monomial(radicand, exponents)
        if coefficient is sympy.S.One:
            return rest
        if radicand != 1 or rest is sympy.S.One:
            return coefficient * rest
        # These factors are in SymPy's own order already.
        return sympy.Mul(coefficient, *sympy.Mul.make_args(rest), evaluate=False)

    @cache
    def total(terms: tuple[Term, ...]) -> Any:
        if any(radicand != 1 for _, _, radicand, _ in terms):
            return sympy.Add(*(product(*t) for t in terms))
        # The terms are distinct, so sorting is all that evaluation would do, at a fifth of its cost.
        products = sorted((product(*t) for t in terms), key=cmp_to_key(sympy.Basic.compare))
        return sympy.Add(*sorted(products, key=lambda p: not p.is_Number), evaluate=False)

    def expression(value: Entry) -> Any:
        if isinstance(value, int):
            return sympy.Integer(value)
        numerator, denominator = value
        return total((*numerator,)) if denominator is None else total((*numerator,)) / total((*denominator,))

    return sympy.Matrix(*matrix.shape(), [expression(value) for value in matrix.entries()])
