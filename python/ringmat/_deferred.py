"""A `sympy.Matrix` whose expressions are built when they are first needed, since that takes far longer than to compute.

A `Matrix` keeps its entries in a `DomainMatrix`. Only that one is replaced, so the result is a plain `sympy.Matrix`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix

from . import _native
from ._expressions import IS_KNOWN_VERSION, Expressions, generators_of
from ._terms import Entry, Term, Variables


class Pending:
    """The entries of a dense matrix without functions or generators."""

    def __init__(self, native: _native.Matrix, symbols: Mapping[str, Any]) -> None:
        self.native = native
        self.generators = generators_of(native, symbols)
        self.expressions = Expressions(self.generators)
        self.built: dict[tuple[int, int], Any] = {}

    def entry(self, i: int, j: int) -> Any:
        rows, cols = self.native.shape()
        i, j = range(rows)[i], range(cols)[j]
        if (i, j) not in self.built:
            self.built[i, j] = self.expressions.of(self.native.submatrix([i], [j]).entries()[0])
        return self.built[i, j]

    def matrix(self) -> Any:
        rows, cols = self.native.shape()
        entries = []
        for at, entry in enumerate(self.native.entries()):
            known = self.built.get(divmod(at, cols))
            entries.append(self.expressions.of(entry) if known is None else known)
        return sympy.Matrix(rows, cols, entries)


class Deferred(DomainMatrix):  # type: ignore[misc]
    """It knows its shape and single entries. At any other use it turns into a plain `DomainMatrix`."""

    def __getattribute__(self, name: str) -> Any:
        state = object.__getattribute__(self, "__dict__")
        pending = state.get("pending")
        if name == "shape":
            return state[name]
        if name == "getitem_sympy" and pending:
            return pending.entry
        if pending:
            state.update(vars(pending.matrix()._rep))
            state.pop("pending", None)
        object.__setattr__(self, "__class__", DomainMatrix)
        return getattr(self, name)


def deferred(native: _native.Matrix, symbols: Mapping[str, Any]) -> Any:
    pending = Pending(native, symbols)
    if not IS_KNOWN_VERSION:
        return pending.matrix()
    inner = object.__new__(Deferred)
    inner.shape = native.shape()
    inner.pending = pending
    return sympy.Matrix._fromrep(inner)


def pending_of(matrix: Any) -> Pending | None:
    inner = getattr(matrix, "_rep", None)
    if type(inner) is not Deferred:
        return None
    pending: Pending | None = object.__getattribute__(inner, "__dict__").get("pending")
    return pending


def entries_of(matrix: Any, variables: Variables) -> list[Entry | str] | None:
    """What the expressions of a deferred matrix would give. So a symbol that none of them has is no variable."""
    pending = pending_of(matrix)
    if pending is None:
        return None

    @cache
    def placed(exponents: Sequence[int]) -> list[int]:
        return variables.exponents([(x, k) for x, k in zip(pending.generators, exponents, strict=True) if k])

    def terms(own: list[Term]) -> list[Term]:
        return [(numerator, denominator, radicand, placed(powers)) for numerator, denominator, radicand, powers in own]

    entries: list[Entry | str] = []
    for entry in pending.native.entries():
        if isinstance(entry, int):
            entries.append(entry)
        else:
            above, below = entry
            entries.append((terms(above), None if below is None else terms(below)))
    return entries
