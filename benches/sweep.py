"""Looks for slow corners: the library call beside its own best algorithm, and beside FLINT.

It prints every case, and last those in which `auto` takes more than 1.5 times as long as either.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import matrices as m
import systems as s

FLINT_NAMES = {"ldu": "fflu", "det": "det", "rank": "rank", "inverse": "inv"}
ALGORITHMS = ["auto", "modular", "recursive", "bareiss"]
TOLERANCE, MERSENNE, CAP = 1.5, 2**31 - 1, 3
# A name, the operations, a modulus or 0, and the maker of the matrix.
Case = tuple[str, str, int, Callable[[], m.Integers | m.Polynomials]]


def nonsingular(size: int, bits: int) -> m.Integers:
    while not s.flint_integers("det", a := m.integers(size, size, bits), modulus=MERSENNE)():
        pass
    return a


def cases() -> Iterator[Case]:
    for size in (2, 3, 4, 6, 8, 12, 16, 24, 32, 64):
        for bits in (1, 8, 64, 1000, 10000):
            operations = "ldu det rank" + " inverse" * (size * size * bits < 1 << 20)
            yield f"Z {size}, {bits} bits", operations, 0, partial(nonsingular, size, bits)
        yield f"GF(p) {size}", "det rank inverse", MERSENNE, partial(nonsingular, size, 30)
        for degree in (1, 10, 100, 1000):
            if size * size * degree <= 40_000:
                yield f"Z[x] {size}, degree {degree}", "ldu det", 0, partial(m.polynomials, size, degree)
    yield "tall 5000x8", "rank", 0, partial(m.integers, 5000, 8)
    yield "tall 400x20", "ldu rank", 0, partial(m.integers, 400, 20)
    yield "wide 20x2000", "ldu rank", 0, partial(m.integers, 20, 2000)
    yield "rank 3 of 200", "ldu det rank", 0, partial(m.low_rank, 200, 200, 3)
    yield "rank 40 of 200", "ldu det rank", 0, partial(m.low_rank, 200, 200, 40)
    yield "sparse 200", "ldu det rank", 0, partial(m.sparse, 200, 3)
    yield "Trefethen 500", "ldu det rank", 0, partial(m.trefethen, 500)


def flint_seconds(operation: str, a: m.Integers | m.Polynomials, modulus: int) -> float:
    def prepare() -> s.Work:
        if isinstance(a, m.Polynomials):
            return s.flint_polynomials(FLINT_NAMES[operation], a)
        return s.flint_integers(FLINT_NAMES[operation], a, modulus=modulus)

    seconds = s.capped_seconds(prepare, CAP)
    # Seven runs say little about a call of microseconds.
    return s.best_seconds(prepare(), 0.02, 1000) if seconds < 1e-3 else seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefixes", nargs="*", default=[""], help="only the cases whose names start so")
    parser.add_argument(
        "--timer", default="cargo bench --quiet --bench algorithms", help="the command of algorithms.rs"
    )
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    timer = subprocess.Popen(options.timer.split(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert timer.stdin and timer.stdout
    slow, count = [], 0
    with tempfile.TemporaryDirectory() as folder:
        for name, operations, modulus, make in (
            case for case in cases() if case[0].startswith(tuple(options.prefixes))
        ):
            m.RANDOM.seed(name)
            (file := Path(folder, "a.txt")).write_text(m.text(a := make()))
            for operation in operations.split():
                print(operation, modulus, file, file=timer.stdin, flush=True)
                times = [float(word) for word in timer.stdout.readline().split()]
                best, winner = min(zip(times[1:], ALGORITHMS[1:], strict=True))
                ratios = times[0] / best, times[0] / flint_seconds(operation, a, modulus)
                line = f"{operation} {name}: {times[0] * 1e6:.1f} µs"
                line += f", {ratios[0]:.2f} of {winner}, {ratios[1]:.2f} of FLINT"
                print(line, flush=True)
                slow += [line] * (max(ratios) > TOLERANCE)
                count += 1
    print(f"\n{len(slow)} of {count} cases are slow:", *slow, sep="\n")


if __name__ == "__main__":
    main()
