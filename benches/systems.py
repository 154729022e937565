"""The same computations in FLINT, PARI and Sage. Each function prepares its input and returns the work."""

from __future__ import annotations

import ctypes
import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import flint
from matrices import Integers, Polynomials

Work = Callable[[], object]


def best_seconds(work: Work, budget: float = 1.5, runs: int = 7) -> float:
    times: list[float] = []
    while len(times) < runs and sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def capped_seconds(prepare: Callable[[], Work], cap: float) -> float:
    """The best time in a process of its own, or infinity if the first run passes the cap."""

    def measure(pipe: Connection) -> None:
        work = prepare()
        pipe.send(0.0)
        pipe.send(first := best_seconds(work, runs=1))
        pipe.send(first if first > 1 else best_seconds(work))

    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=measure, args=(theirs,))
    process.start()
    theirs.close()
    ours.recv()
    seconds = min(ours.recv(), ours.recv()) if ours.poll(cap) else float("inf")
    process.kill()
    return float(seconds)


def flint_integers(method: str, a: Integers, *others: Integers, modulus: int = 0) -> Work:
    matrix = flint.nmod_mat(flint.fmpz_mat(a), modulus) if modulus else flint.fmpz_mat(a)
    arguments = [flint.fmpz_mat(other) for other in others]
    return lambda: getattr(matrix, method)(*arguments)


def flint_polynomials(method: str, a: Polynomials) -> Work:
    """`det` or `fflu`, through C, since python-flint has no class for matrices of polynomials."""
    package = Path(flint.__file__).parent
    bundled = [*package.parent.glob("python_flint.libs/libflint*"), *package.glob(".dylibs/libflint*")]
    c = ctypes.CDLL(str(bundled[0]))
    c.fmpz_poly_mat_entry.restype = ctypes.c_void_p
    size = ctypes.c_long(len(a.rows))
    source, factors, scalar = (ctypes.create_string_buffer(128) for _ in range(3))
    c.fmpz_poly_init(scalar)
    c.fmpz_poly_mat_init(source, size, size)
    c.fmpz_poly_mat_init(factors, size, size)
    for i, row in enumerate(a.rows):
        for j, entry in enumerate(row):
            target = ctypes.c_void_p(c.fmpz_poly_mat_entry(source, ctypes.c_long(i), ctypes.c_long(j)))
            c.fmpz_poly_set_str(target, f"{len(entry)}  {' '.join(map(str, entry))}".encode())
    if method == "det":
        return lambda: c.fmpz_poly_mat_det(scalar, source)
    return lambda: c.fmpz_poly_mat_fflu(factors, scalar, None, source, 0)


def flint_expansion(a: list[list[str]], variables: int) -> Work:
    """Laplace expansion with every minor kept, which is the fastest way to use FLINT on sparse symbols."""
    ring = flint.fmpz_mpoly_ctx.get(tuple(f"x{k}" for k in range(variables)), "lex")
    rows = [{j: flint.fmpz_mpoly(entry, ring) for j, entry in enumerate(row) if entry != "0"} for row in a]

    def expand() -> object:
        minors: dict[frozenset[int], Any] = {frozenset(): ring.constant(1)}
        for i, row in enumerate(rows):
            closed, smaller, minors = set(range(len(a))).difference(*rows[i + 1 :]), minors, {}
            for columns, minor in smaller.items():
                for j in row.keys() - columns:
                    if closed <= (wider := columns | {j}):
                        term = minor * (row[j] * (-1) ** sum(k > j for k in columns))
                        minors[wider] = minors[wider] + term if wider in minors else term
        return minors

    return expand


def pari(function: str, a: Integers, *others: Integers) -> Work:
    import cypari2

    gp = cypari2.Pari(size=2 << 30)
    arguments = [gp.matrix(len(m), len(m[0]), [entry for row in m for entry in row]) for m in (a, *others)]
    return lambda: getattr(gp, function)(*arguments)


def sage_polynomials(method: str, a: Polynomials, modulus: int = 0, **options: bool) -> Work:
    import passagemath_flint  # noqa: F401
    from passagemath_modules import GF, QQ, matrix

    ring = (GF(modulus) if modulus else QQ)["z"]
    m = matrix(ring, [[ring(entry) for entry in row] for row in a.rows])
    return lambda: getattr(m.__copy__(), method)(**options)


def sage_birkhoff(a: Polynomials, modulus: int = 0) -> Work:
    """Row reduction in 1/z with its transform, which is how Sage gets a Birkhoff factorization."""
    length = max(len(entry) for row in a.rows for entry in row)
    reflected = [[[0] * (length - len(entry)) + entry[::-1] for entry in row] for row in a.rows]
    return sage_polynomials("weak_popov_form", Polynomials(reflected), modulus, transformation=True)


def fflas_rank(a: Integers, modulus: int) -> Work:
    """Sage hands primes below 2^23 to FFLAS-FFPACK."""
    import passagemath_linbox  # noqa: F401
    from passagemath_modules import GF, matrix

    m = matrix(GF(modulus), a)
    assert "double" in type(m).__name__ or "float" in type(m).__name__, "Sage lacks FFLAS-FFPACK"
    return lambda: m.__copy__().rank()
