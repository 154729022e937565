"""Times the Python package, with conversions both ways, beside SymPy's `DomainMatrix`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import matrices as m
import ringmat
import sympy
import systems as s
from sympy.polys.matrices import DomainMatrix


def main() -> None:
    x = sympy.Symbol("x")
    a = sympy.Matrix([[sum(c * x**k for k, c in enumerate(e)) for e in row] for row in m.polynomials(20, 5).rows])
    theirs, native = DomainMatrix.from_Matrix(a), ringmat.Matrix(a)

    def factors(matrix: Any) -> object:
        f = ringmat.ldu(matrix)
        return f.L, f.D, f.U

    cases: list[tuple[str, Callable[[Any], object], s.Work]] = [
        ("det", ringmat.det, theirs.det),
        ("ldu", factors, theirs.fflu),
        ("inverse", ringmat.inverse, theirs.inv_den),
    ]
    print("| Case | Seconds | Share of conversion | `DomainMatrix`, seconds | Ratio |\n|---|--:|--:|--:|--:|")
    for name, ours, peer in cases:

        def uncached(ours: Callable[[Any], object] = ours) -> object:
            sympy.core.cache.clear_cache()
            return ours(a)

        whole, inner = s.best_seconds(uncached), s.best_seconds(lambda ours=ours: ours(native))
        other = s.capped_seconds(lambda peer=peer: peer, 60)
        print(f"| {name} | {whole:.3f} | {1 - inner / whole:.0%} | {other:.3g} | {other / whole:.0f}× |", flush=True)


if __name__ == "__main__":
    main()
