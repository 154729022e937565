"""Times the Python package on each kind of input, and the share of that time which is conversion."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import flint
import matrices as m
import numpy
import ringmat
import sympy
import systems as s
from ringmat import _native
from sympy.polys.matrices import DomainMatrix

Call = Callable[[Any], list[Any]]


def factors(matrix: Any) -> list[Any]:
    f = ringmat.ldu(matrix)
    return [f.L, f.D, f.U]


CALLS: dict[str, tuple[Call, list[str]]] = {
    "det": (lambda a: [ringmat.det(a)], ["value"]),
    "ldu": (factors, ["L", "D", "U"]),
    "inverse": (lambda a: [ringmat.inverse(a)], ["result"]),
}


def in_the_library(name: str, native: ringmat.Matrix) -> None:
    """The same call with nothing converted either way."""
    report = _native.run(name, native._native, None, {})
    for part in CALLS[name][1]:
        report.get(part)


def every_entry(results: list[Any]) -> None:
    for result in results:
        if hasattr(result, "tolist"):
            result.tolist()


def best_of_each(*works: Callable[[], object]) -> list[float]:
    """They take turns, so that a slow spell of the machine hits all alike."""
    best = [float("inf")] * len(works)
    for _ in range(9):
        for k, work in enumerate(works):
            sympy.core.cache.clear_cache()
            start = time.perf_counter()
            work()
            best[k] = min(best[k], time.perf_counter() - start)
    return best


def row(label: str, a: Any, name: str) -> float:
    call, native = CALLS[name][0], ringmat.Matrix(a)
    inner, whole, used = best_of_each(
        lambda: in_the_library(name, native), lambda: call(a), lambda: every_entry(call(a))
    )
    shares = [f"{1000 * seconds:.1f} | {max(0, 1 - inner / seconds):.0%}" for seconds in (whole, used)]
    print(f"| {label} | {name} | {' | '.join(shares)} |", flush=True)
    return used


def main() -> None:
    x = sympy.Symbol("x")
    rows = m.polynomials(20, 5).rows
    expressions = sympy.Matrix([[sum(c * x**k for k, c in enumerate(e)) for e in line] for line in rows])
    theirs = DomainMatrix.from_Matrix(expressions)
    integers = m.integers(200, 200)
    inputs = {
        "`DomainMatrix`": theirs,
        "Lists of `fmpz_poly`": [[flint.fmpz_poly(list(e)) for e in line] for line in rows],
        "`sympy.Matrix`": expressions,
        "`fmpz_mat`": flint.fmpz_mat(integers),
        "NumPy": numpy.array(integers),
    }
    print("| Input | Call | ms | Conversion | With `tolist()`, ms | Conversion |\n|---|---|--:|--:|--:|--:|")
    seconds = {(label, name): row(label, a, name) for label, a in inputs.items() for name in CALLS}
    for name, peer in {"det": theirs.det, "ldu": theirs.fflu, "inverse": theirs.inv_den}.items():
        other = s.capped_seconds(lambda peer=peer: peer, 60)
        print(f"{name} of `DomainMatrix` itself: {other:.3g} s, {other / seconds['`DomainMatrix`', name]:.0f}×")


if __name__ == "__main__":
    main()
