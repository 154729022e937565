"""The linear systems of python-control and scipy.signal, as the texts of their transfer functions.

They hold floating-point numbers. Each stands for its shortest decimal, as in a binary file, and all else is exact.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from . import _native
from ._errors import InputError, ShapeError
from ._notes import warn
from ._reading import Reading

# A shortest decimal with so many digits was hardly typed.
ROUNDED_DIGITS = 12


def is_system(value: object) -> bool:
    kinds = {kind.__name__ for kind in type(value).__mro__}
    return not kinds.isdisjoint({"TransferFunction", "StateSpace", "ZerosPolesGain"})


def number(value: Any) -> str:
    if hasattr(value, "__index__"):
        return f"({int(value)})"
    if getattr(value, "imag", 0):
        return f"({number(value.real)} + {number(value.imag)}*I)"
    if not math.isfinite(value.real):
        raise InputError(f"a coefficient of the system is {value}")
    return f"({value.real})"


def polynomial(coefficients: Iterable[Any], variable: str) -> str:
    """From the highest power down."""
    terms = [f"{number(c)}*{variable}^{power}" for power, c in enumerate(reversed([*coefficients]))]
    return f"({' + '.join(terms)})"


def with_roots(roots: Iterable[Any], variable: str) -> str:
    return "(" + "*".join(["1", *(f"({variable} - {number(root)})" for root in roots)]) + ")"


def transfer_matrix(system: Any) -> list[list[str]]:
    """In `z` for a system in discrete time, and otherwise in `s`."""
    variable = "z" if system.dt else "s"
    kinds = {kind.__name__ for kind in type(system).__mro__}
    if "StateSpace" in kinds:
        return of_state_space(system, variable)
    if "ZerosPolesGain" in kinds:
        if getattr(system.zeros, "ndim", 1) > 1:
            return transfer_matrix(system.to_tf())
        return [[f"{number(system.gain)}*{with_roots(system.zeros, variable)}/{with_roots(system.poles, variable)}"]]
    if hasattr(system, "noutputs"):
        pairs = [zip(above, below, strict=True) for above, below in zip(system.num, system.den, strict=True)]
    else:
        # SciPy has one input, and a numerator for each output.
        numerators = system.num if system.num.ndim == 2 else [system.num]
        pairs = [zip([above], [system.den], strict=True) for above in numerators]
    return [[f"{polynomial(above, variable)}/{polynomial(below, variable)}" for above, below in row] for row in pairs]


def transfer_function(system: Any) -> str:
    rows = transfer_matrix(system)
    if [len(row) for row in rows] != [1]:
        raise ShapeError("a system that stands for an entry must have one input and one output")
    return rows[0][0]


def of_state_space(system: Any, variable: str) -> list[list[str]]:
    """C·(s - A)^-1·B + D."""
    a, b, c, d = (
        [[number(value) for value in row] for row in part] for part in (system.A, system.B, system.C, system.D)
    )
    if not a:
        return d
    pencil = [[f"{int(i == j)}*{variable} - {entry}" for j, entry in enumerate(row)] for i, row in enumerate(a)]
    states = computed("solve", pencil, b)
    outputs = computed("mul", c, states)
    digits = (len(entry.partition("e")[0].replace(".", "").strip("(-0)")) for row in a + b + c + d for entry in row)
    if max(digits) >= ROUNDED_DIGITS:
        warn("some entries of the system look rounded; they are taken exactly, so poles and zeros may fail to cancel")
    return [[f"{x} + {y}" for x, y in zip(*rows, strict=True)] for rows in zip(outputs, d, strict=True)]


def computed(operation: str, *tables: list[list[str]]) -> list[list[str]]:
    texts = ["[" + ", ".join(f"[{', '.join(row)}]" for row in table) + "]" for table in tables]
    first, second = (_native.Matrix.read(text.encode(), None, Reading())[0] for text in texts)
    result = _native.run(operation, first, second, {"show": "result"}).get("result")[1]
    rows, cols = result.shape()
    return [[result.entry_text(i, j) for j in range(cols)] for i in range(rows)]
