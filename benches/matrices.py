"""Seeded random matrices for the benchmarks, and their text."""

from __future__ import annotations

import random
from dataclasses import dataclass

from flint import fmpz_mat, fmpz_poly

Integers = list[list[int]]
RANDOM = random.Random(1)


@dataclass
class Polynomials:
    """A matrix of z^low times polynomials, each a list of coefficients from the constant one up."""

    rows: list[list[list[int]]]
    low: int = 0


def integers(rows: int, cols: int, bits: int = 8) -> Integers:
    return [[RANDOM.randint(-(1 << bits), 1 << bits) for _ in range(cols)] for _ in range(rows)]


def low_rank(rows: int, cols: int, rank: int, bits: int = 4) -> Integers:
    product = fmpz_mat(integers(rows, rank, bits)) * fmpz_mat(integers(rank, cols, bits))
    return [[int(entry) for entry in row] for row in product.tolist()]


def with_zero_corner(a: Integers, depth: int) -> Integers:
    return [[entry if i + j >= depth else 0 for j, entry in enumerate(row)] for i, row in enumerate(a)]


def sparse(size: int, per_row: int) -> Integers:
    a = [[0] * size for _ in range(size)]
    for i, row in enumerate(a):
        for j in [i, *RANDOM.sample(range(size), per_row - 1)]:
            row[j] = RANDOM.randint(1, 9)
    return a


def trefethen(size: int) -> Integers:
    """Primes on the diagonal, and 1 wherever |i - j| is a power of two."""
    primes = [n for n in range(2, 12 * size) if all(n % d for d in range(2, int(n**0.5) + 1))]
    return [[primes[i] if i == j else int(abs(i - j).bit_count() == 1) for j in range(size)] for i in range(size)]


def polynomials(size: int, degree: int, bits: int = 8, low: int = 0) -> Polynomials:
    return Polynomials([integers(size, degree + 1, bits) for _ in range(size)], low)


def loop(size: int, degree: int, highest: int = 4) -> Polynomials:
    """A unimodular matrix in 1/z, times powers of z, times a unimodular matrix in z."""
    grid = range(size)

    def times(a: list[list[fmpz_poly]], b: list[list[fmpz_poly]]) -> list[list[fmpz_poly]]:
        return [[sum((a[i][k] * b[k][j] for k in grid), fmpz_poly()) for j in grid] for i in grid]

    def unimodular() -> list[list[fmpz_poly]]:
        def entry(i: int, j: int) -> fmpz_poly:
            return fmpz_poly([RANDOM.randint(-3, 3) for _ in range(degree + 1)] if i > j else [int(i == j)])

        lower, upper = [[entry(i, j) for j in grid] for i in grid], [[entry(j, i) for j in grid] for i in grid]
        return RANDOM.sample(times(lower, upper), size)

    minus = [[fmpz_poly([entry[k] for k in range(2 * degree, -1, -1)]) for entry in row] for row in unimodular()]
    powers = [fmpz_poly([0, 1]) ** RANDOM.randint(0, highest) for _ in grid]
    plus = [[entry * power for entry in row] for row, power in zip(unimodular(), powers, strict=True)]
    return Polynomials([[[int(c) for c in entry.coeffs()] for entry in row] for row in times(minus, plus)], -2 * degree)


def banded_symbols(size: int, variables: int) -> list[list[str]]:
    """A band of linear forms, like the resultant matrices of elimination theory."""

    def entry(i: int, j: int) -> str:
        first, second = RANDOM.sample(range(variables), 2)
        return f"x{first} - {RANDOM.randint(1, 3)}*x{second}" if abs(i - j) <= 2 else "0"

    return [[entry(i, j) for j in range(size)] for i in range(size)]


def text(a: Integers | Polynomials | list[list[str]]) -> str:
    if isinstance(a, Polynomials):
        low = a.low
        cells = [[" + ".join(f"{c}*z^{low + k}" for k, c in enumerate(e) if c) or "0" for e in row] for row in a.rows]
    else:
        cells = [[str(entry) for entry in row] for row in a]
    return "[[" + "],\n [".join(", ".join(row) for row in cells).replace("+ -", "- ") + "]]\n"
