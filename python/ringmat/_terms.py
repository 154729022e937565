"""The form in which entries cross to the library: coefficients and exponents."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, NoReturn

from . import _native
from ._errors import InputError

# Numerator, denominator, the integer under the root (negative with I), and the exponents.
Term = tuple[int, int, int, Sequence[int]]
# An integer, or the terms of a numerator and of a denominator.
Entry = int | tuple[list[Term], list[Term] | None]
# A row and a column, counted from 0.
Position = tuple[int, int]
# The modulus of each ring that entries came from, with 0 for none.
Moduli = set[int]


class Bulk(NamedTuple):
    """Entries of one kind, which the library takes apart itself."""

    # Numbers, or for polynomials lists of coefficients from the constant one up, or dicts by tuples of exponents.
    values: list[Any]
    # Whether a number has a `numerator` and a `denominator`. Any other is what `int` makes of it.
    has_fractions: bool
    # For polynomials, the position of each variable.
    positions: list[int] | None = None


# Entries one by one, or the bytes of 64-bit integers, or in bulk.
Entries = list[Entry | str] | bytes | Bulk


def is_word(text: str) -> bool:
    return text.isidentifier() and all(c.isalpha() or c in "_0123456789" for c in text) and text not in ("I", "sqrt")


def library_name(symbol: Hashable) -> str:
    """What the library calls a symbol: `g[0,1]` for `g[0, 1]`, and `v_` if it has no spelling for it."""
    text = str(symbol.name if getattr(symbol, "is_Symbol", False) and hasattr(symbol, "name") else symbol)
    return text if is_word(text) else _native.variable_name(text) or "v_"


class Variables:
    """The caller's symbols, each with a name that the library accepts."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.positions: dict[Hashable, int] = {}
        # Of the generators that the current matrix has brought.
        self.relations: list[str] = []

    def relate(self, relation: str) -> None:
        if relation not in self.relations:
            self.relations.append(relation)

    def position(self, symbol: Hashable, name: str | None = None) -> int:
        if symbol not in self.positions:
            name = name or library_name(symbol)
            while name in self.names:
                name = name + "_" if is_word(name) else "v_"
            self.positions[symbol] = len(self.names)
            self.names.append(name)
        return self.positions[symbol]

    def name(self, symbol: Hashable) -> str:
        """The library's name for a symbol. A string that is no symbol of ours is that name already."""
        if symbol in self.positions:
            return self.names[self.positions[symbol]]
        if isinstance(symbol, str):
            return symbol
        # Sage's variables are known by their names alone.
        if str(symbol) in self.positions:
            return self.name(str(symbol))
        return self.names[self.position(symbol)]

    def symbols(self) -> dict[str, Any]:
        return {self.names[k]: symbol for symbol, k in self.positions.items() if not isinstance(symbol, str)}

    def exponents(self, powers: Sequence[tuple[Hashable, int]]) -> list[int]:
        placed = [(self.position(symbol), power) for symbol, power in powers]
        exponents = [0] * len(self.names)
        for position, power in placed:
            exponents[position] += power
        return exponents


def near(value: complex) -> str:
    return f" near {value.real!r} + {value.imag!r}*I"


def refuse_float(value: object) -> NoReturn:
    raise InputError(
        f"{value} is floating-point, and ringmat is exact\n"
        "hint: write the number that you mean as an int, a Fraction, or a string such as '0.1'"
    )


def refuse_noncommutative(what: object) -> NoReturn:
    raise InputError(f"{what} is not commutative, and ringmat works over commutative rings only")


def refuse_ring(ring: object) -> NoReturn:
    raise InputError(
        f"entries in {ring} are not supported\n"
        "hint: ringmat takes Z, Z/N, number fields and finite fields, and polynomials and rational functions over them"
    )


def refuse_variable(value: object) -> NoReturn:
    raise InputError(f"{value} is no variable\nhint: give a symbol, a ring's generator, or its name as a string")
