"""Times the operations of docs/systems.md as whole processes. Usage: control.py BINARY [WORD]"""

from __future__ import annotations

import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from flint import fmpq, fmpq_poly, fmpz_mat, fmpz_poly

Rows = list[list[str]]
# What it is, the arguments of the command, and the matrix.
Case = tuple[str, list[str], Rows]

rng = random.Random(1)


def text(f: fmpz_poly | fmpq_poly, name: str, low: int = 0) -> str:
    return " + ".join(f"({c})*{name}^({low + k})" for k, c in enumerate(f.coeffs()) if c) or "0"


def integers(rows: int, cols: int, size: int) -> fmpz_mat:
    return fmpz_mat(rows, cols, [rng.randint(-size, size) for _ in range(rows * cols)])


def spectrum(size: int, degree: int, contour: str) -> Rows:
    """G·G~ for a random G, whose zeros lie on both sides."""
    g = [[[rng.randint(-9, 9) for _ in range(degree + 1)] for _ in range(size)] for _ in range(size)]

    def mirrored(f: list[int]) -> list[int]:
        return f[::-1] if contour == "circle" else [c * (-1) ** k for k, c in enumerate(f)]

    def entry(i: int, j: int) -> str:
        total = sum((fmpz_poly(a) * fmpz_poly(mirrored(b)) for a, b in zip(g[i], g[j], strict=True)), fmpz_poly())
        return text(total, "z", -degree) if contour == "circle" else text(total, "s")

    return [[entry(i, j) for j in range(size)] for i in range(size)]


def daubechies(taps: int) -> Rows:
    moments = taps // 2
    sine, cosine = fmpq_poly([-1, 2, -1]) / 4, fmpq_poly([1, 2, 1]) / 4
    z = fmpq_poly([0, 1])
    terms = (fmpq(math.comb(moments - 1 + k, k)) * sine**k * z ** (moments - 1 - k) for k in range(moments))
    return [[text(2 * cosine**moments * sum(terms, fmpq_poly()), "z", 1 - taps)]]


def transfer_matrix(size: int, a: fmpz_mat) -> Rows:
    """C·(s - A)^-1·B + D, where c·adj(s - A)·b is det(s - A + b·c) - det(s - A)."""
    states = a.nrows()
    b = [integers(states, 1, 3) for _ in range(size)]
    c = [integers(1, states, 3) for _ in range(size)]
    poles = a.charpoly()

    def entry(i: int, j: int) -> str:
        numerator = (a - b[j] * c[i]).charpoly() + rng.randint(-3, 3) * poles
        return f"({text(numerator, 's')})/({text(poles, 's')})"

    return [[entry(i, j) for j in range(size)] for i in range(size)]


def modes(states: int) -> fmpz_mat:
    return fmpz_mat([[-(i + 1) * (i == j) for j in range(states)] for i in range(states)])


def kronecker_pencil() -> tuple[fmpz_mat, fmpz_mat]:
    """100x120, with 24 right and 4 left minimal indices, 20 finite eigenvalues and 8 infinite ones."""
    constant, linear = fmpz_mat(100, 120), fmpz_mat(100, 120)
    row = col = 0
    for index in [0, 1, 2, 3, 4, 3] * 4:
        for k in range(index):
            linear[row + k, col + k] = constant[row + k, col + k + 1] = 1
        row, col = row + index, col + index + 1
    for index in [2, 3, 5, 6]:
        for k in range(index):
            linear[row + k, col + k] = constant[row + k + 1, col + k] = 1
        row, col = row + index + 1, col + index
    for eigenvalue, length in [(1, 3), (1, 2), (2, 4), (-3, 5), (0, 1), (5, 5), (None, 3), (None, 5)]:
        diagonal, above = (constant, linear) if eigenvalue is None else (linear, constant)
        for k in range(length):
            diagonal[row + k, col + k] = 1
            constant[row + k, col + k] -= eigenvalue or 0
            if k:
                above[row + k - 1, col + k] = 1
        row, col = row + length, col + length
    left, right = integers(100, 100, 1), integers(120, 120, 1)
    return left * constant * right, left * linear * right


def pencil(constant: fmpz_mat, linear: fmpz_mat) -> Rows:
    rows = zip(constant.tolist(), linear.tolist(), strict=True)
    return [[f"{a} + ({b})*s" for a, b in zip(first, second, strict=True)] for first, second in rows]


def cases() -> Iterator[Case]:
    yield "8x8 spectrum of degree 10", ["spectral"], spectrum(8, 10, "circle")
    yield "8x8 spectrum of degree 10", ["spectral", "--contour", "axis"], spectrum(8, 10, "axis")
    yield "Daubechies, 100 taps", ["spectral"], daubechies(100)
    for name, a in [("poles -1 to -50", modes(50)), ("dense state matrix", integers(50, 50, 3))]:
        rows = transfer_matrix(10, a)
        for arguments in [["smith-mcmillan"], ["smith-mcmillan", "--show", "form"], ["coprime"]]:
            yield f"10x10 of degree 50, {name}", arguments, rows
    random_pencil = integers(100, 120, 3), integers(100, 120, 3)
    for name, parts in [("all kinds of blocks", kronecker_pencil()), ("random", random_pencil)]:
        for arguments in [["smith-mcmillan"], ["smith-mcmillan", "--show", "form"]]:
            yield f"100x120 pencil, {name}", arguments, pencil(*parts)


def main() -> None:
    binary, *words = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "a.txt"), Path(folder, "result.txt")
        for name, (operation, *flags), rows in cases():
            title = f"{name}: {' '.join([operation, *flags])}"
            if not all(word in title for word in words):
                continue
            source.write_text("\n".join(", ".join(row) for row in rows) + "\n")
            start = time.perf_counter()
            process = subprocess.Popen([binary, operation, source, "--no-header", *flags, "-o", result])
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            written = f"{result.stat().st_size / 1e6:.2f} MB written" if status == 0 else "FAILED"
            print(f"{title:75} {seconds:7.2f} s {usage.ru_maxrss / 1024:6.0f} MB, {written}", flush=True)


if __name__ == "__main__":
    main()
