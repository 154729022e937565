"""The form in which entries cross to the library: coefficients and exponents."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NoReturn

from ._errors import InputError

# Numerator, denominator, the integer under the root (negative with I), and the exponents.
Term = tuple[int, int, int, Sequence[int]]
# An integer, or the terms of a numerator and of a denominator.
Entry = int | tuple[list[Term], list[Term] | None]


class Variables:
    """The caller's symbols, each with a name that the library accepts."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.positions: dict[Hashable, int] = {}

    def position(self, symbol: Hashable) -> int:
        if symbol not in self.positions:
            name = str(getattr(symbol, "name", symbol))
            is_plain = name.isidentifier() and all(c.isalpha() or c in "_0123456789" for c in name)
            name = name if is_plain and name not in ("I", "sqrt") else "v_"
            while name in self.names:
                name += "_"
            self.positions[symbol] = len(self.names)
            self.names.append(name)
        return self.positions[symbol]

    def name(self, symbol: Hashable) -> str:
        """The library's name for a symbol. A string is that name already."""
        return symbol if isinstance(symbol, str) else self.names[self.position(symbol)]

    def symbols(self) -> dict[str, Any]:
        return {self.names[k]: symbol for symbol, k in self.positions.items() if not isinstance(symbol, str)}

    def exponents(self, powers: Sequence[tuple[Hashable, int]]) -> list[int]:
        placed = [(self.position(symbol), power) for symbol, power in powers]
        exponents = [0] * len(self.names)
        for position, power in placed:
            exponents[position] += power
        return exponents


def refuse_float(value: object) -> NoReturn:
    raise InputError(
        f"{value} is floating-point, and ringmat is exact\n"
        "hint: write the number that you mean as an int, a Fraction, or a string such as '0.1'"
    )
