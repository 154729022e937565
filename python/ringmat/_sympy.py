"""SymPy's expressions and matrices to terms. This module is imported only when SymPy is in use."""

from __future__ import annotations

from itertools import chain
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ._deferred import entries_of
from ._errors import InputError
from ._terms import (
    Bulk,
    Entries,
    Entry,
    Moduli,
    Term,
    Variables,
    near,
    refuse_float,
    refuse_noncommutative,
    refuse_ring,
    refuse_variable,
)

FUNCTIONS = (sympy.exp, sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh)
RECIPROCALS = {
    sympy.csc: "sin",
    sympy.sec: "cos",
    sympy.cot: "tan",
    sympy.csch: "sinh",
    sympy.sech: "cosh",
    sympy.coth: "tanh",
}


def is_sparse(matrix: Any) -> bool:
    return isinstance(matrix, sympy.SparseMatrix | sympy.ImmutableSparseMatrix)


class NotExpanded(Exception):
    """A term has a factor that is a sum."""


def is_variable(value: Any) -> bool:
    """Whether this is a symbol, or a name such as `g[0, 1]` or `m(t)` that equals no other."""
    if isinstance(value, AppliedUndef):
        return all(argument.is_Symbol for argument in value.args)
    if isinstance(value, MatrixElement):
        return bool(value.parent.is_symbol) and all(is_index(index) for index in value.indices)
    if isinstance(value, sympy.Indexed):
        return all(is_index(index) for index in value.indices)
    return bool(value.is_Symbol)


def is_index(value: Any) -> bool:
    """Whether this is linear, so that SymPy has only one way to write it."""
    return all(part.as_coeff_Mul()[1].is_Atom for part in sympy.Add.make_args(value))


def variable(value: Any) -> Any:
    """The symbol that an option names, perhaps as a ring's generator."""
    symbol = value.as_expr() if hasattr(value, "as_expr") else value
    if not isinstance(symbol, sympy.Expr) or not is_variable(symbol):
        refuse_variable(value)
    return symbol


def term(product: Any, variables: Variables) -> Term:
    numerator, denominator, radicand, powers = 1, 1, 1, []
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if factor.is_Rational:
            numerator, denominator = numerator * factor.p, denominator * factor.q
        elif factor.is_commutative is False:
            refuse_noncommutative(factor)
        elif exponent.is_Integer and is_variable(base):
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


def entry(expression: Any, variables: Variables) -> Entry | str:
    try:
        return terms(expression, variables), None
    except NotExpanded:
        if has_other_operations(expression):
            return text(expression, variables)
        numerator, denominator = expression.as_numer_denom()
    try:
        return terms(numerator.expand(), variables), terms(denominator.expand(), variables)
    except NotExpanded:
        return text(expression, variables)


def has_other_operations(expression: Any) -> bool:
    """Whether there are functions or roots, which expanding would rewrite."""
    is_root = (not power.exp.is_Integer and not power.base.is_Rational for power in expression.atoms(sympy.Pow))
    return bool(expression.has(*FUNCTIONS, *RECIPROCALS)) or any(is_root)


def text(value: Any, variables: Variables, is_argument: bool = False) -> str:
    """An expression in the plain syntax."""

    def inner(part: Any) -> str:
        return text(part, variables, is_argument)

    if value.is_commutative is False:
        refuse_noncommutative(value)
    if value.is_Float:
        refuse_float(value)
    if value.is_Rational:
        return f"({value.p:#x}/{value.q:#x})" if value.q != 1 else f"({value.p:#x})"
    if value is sympy.I or (value is sympy.pi and is_argument):
        return str(value)
    if is_variable(value):
        name = variables.names[variables.position(value)]
        if is_argument and name in ("pi", "Pi", "π"):
            raise InputError(f"the symbol {name} would be taken for the number\nhint: use sympy.pi, or rename it")
        return name
    if value.is_Add or value.is_Mul:
        return "(" + (" + " if value.is_Add else "*").join(map(inner, value.args)) + ")"
    if value.func in FUNCTIONS:
        return f"{value.func.__name__}({text(value.args[0], variables, True)})"
    if value.func in RECIPROCALS:
        return f"{RECIPROCALS[value.func]}({text(value.args[0], variables, True)})^(-1)"
    if value.is_Pow and value.exp.is_Rational:
        return f"({root(value.base, value.exp.q, inner(value.base), variables)})^({value.exp.p})"
    if isinstance(value, sympy.AlgebraicNumber):
        return inner(value.as_expr())
    if isinstance(value, sympy.CRootOf):
        name = variables.names[variables.position(value, "root")]
        powers = (f"{inner(c)}*{name}^{power}" for (power,), c in value.poly.terms())
        variables.relate(" + ".join(powers) + near(complex(value.eval_approx(15))))
        return name
    raise InputError(
        f"{value} is not supported: entries are made of algebraic numbers, exp, circular and hyperbolic functions\n"
        "hint: replace it by a symbol, if it is independent of the others"
    )


def root(radicand: Any, order: int, spelled: str, variables: Variables) -> str:
    """SymPy's root is the principal one."""
    if order == 1:
        return spelled
    if radicand.is_Rational and radicand < 0 and order > 2:
        return f"(-{spelled})^(1/{order})*exp(I*pi/{order})"
    if radicand.is_Rational or radicand.free_symbols:
        return f"({spelled})^(1/{order})"
    value = sympy.Pow(radicand, sympy.Rational(1, order))
    name = variables.names[variables.position(value, "root")]
    variables.relate(f"{name}^{order} = {spelled}{near(complex(value))}")
    return name


def modulus(domain: Any) -> int:
    """The characteristic of a domain whose elements mean the same as their expressions. Any other is refused."""
    inner = domain
    while inner.is_PolynomialRing or inner.is_FractionField:
        for symbol in inner.symbols:
            if symbol.is_commutative is False:
                refuse_noncommutative(symbol)
        inner = inner.domain
    # The expressions of a quotient have lost its relations.
    if inner.is_FiniteExtension or hasattr(inner, "base_ideal"):
        refuse_ring(domain)
    return int(inner.mod) if inner.is_FiniteField else 0


def element(value: Any, variables: Variables, moduli: Moduli) -> Entry | str:
    """An expression, a `Poly`, or an element of one of SymPy's domains."""
    if isinstance(value, sympy.Expr):
        return entry(value, variables)
    if isinstance(value, sympy.Poly):
        moduli.add(modulus(value.domain))
        return entry(value.as_expr(), variables)
    if hasattr(value, "element") and hasattr(value, "domain"):
        domain, value = value.domain, value.element
    elif hasattr(value, "parent") and hasattr(value.parent(), "to_sympy"):
        domain = value.parent()
    else:
        raise InputError(f"an entry of type {type(value).__name__} is not supported")
    moduli.add(modulus(domain))
    return entry(domain.to_sympy(value), variables)


def domain_entries(matrix: Any, variables: Variables) -> Entries:
    """The entries of a `DomainMatrix`. Numbers, and polynomials with them as coefficients, need no expressions."""
    domain = matrix.domain
    is_polynomial = domain.is_PolynomialRing and all(symbol.is_Symbol for symbol in domain.symbols)
    ground = domain.domain if is_polynomial else domain
    if not (ground.is_ZZ or ground.is_QQ or ground.is_FiniteField):
        return [entry(expression, variables) for expression in matrix.to_Matrix().flat()]

    values = [*chain.from_iterable(matrix.to_list())]
    if not is_polynomial:
        return Bulk(values, ground.is_QQ)
    return Bulk(values, ground.is_QQ, [variables.position(symbol) for symbol in domain.symbols] if any(values) else [])


def entries(matrix: Any, variables: Variables, moduli: Moduli) -> Entries:
    """The entries of a `Matrix`, a `DomainMatrix` or a `PolyMatrix`, row after row."""
    if hasattr(matrix, "domain") and hasattr(matrix, "to_list"):
        moduli.add(modulus(matrix.domain))
        return domain_entries(matrix, variables)
    if hasattr(matrix, "domain"):
        return [element(value, variables, moduli) for value in matrix[:]]
    if (unbuilt := entries_of(matrix, variables)) is not None:
        return unbuilt
    # A `Matrix` of rational numbers holds them as a `DomainMatrix`.
    inner = getattr(matrix, "_rep", None)
    if inner is not None and (inner.domain.is_ZZ or inner.domain.is_QQ):
        return domain_entries(inner, variables)
    if getattr(matrix, "is_Matrix", False) and hasattr(matrix, "flat"):
        return [element(value, variables, moduli) for value in matrix.flat()]
    raise InputError(f"a {type(matrix).__name__} is no matrix\nhint: convert it with sympy.Matrix(...) first")
