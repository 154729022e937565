"""Times large sparse matrices as whole processes. Usage: sparse.py BINARY [WORD]

Ranks modulo a prime are also timed in LinBox, if passagemath has it.
"""

from __future__ import annotations

import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

Shape = tuple[int, int]
Sparse = tuple[Shape, dict[tuple[int, int], int | str]]
Edge = tuple[int, int]
# What it is, the arguments of the command, and what makes the matrices.
Case = tuple[str, list[str], Callable[[], Sequence[Sparse]]]

PRIME = 32003
MODULO = ["--mod", str(PRIME)]
rng = random.Random(1)


def matchings(edges: list[Edge], size: int) -> list[Sparse]:
    """The boundary map from the matchings of `size` edges of a graph to those of one edge less."""
    faces: list[tuple[Edge, ...]] = [()]
    for _ in range(size):
        below = {face: k for k, face in enumerate(faces)}
        faces = [
            (*face, edge)
            for face in below
            for edge in edges
            if all(edge > other and set(edge).isdisjoint(other) for other in face)
        ]
    entries = {(i, below[face[:k] + face[k + 1 :]]): (-1) ** k for i, face in enumerate(faces) for k in range(size)}
    return [((len(faces), len(below)), entries)]


def shuffled(make: Callable[[], list[Sparse]]) -> list[Sparse]:
    [(shape, entries)] = make()
    rows, cols = (rng.sample(range(side), side) for side in shape)
    return [(shape, {(rows[i], cols[j]): value for (i, j), value in entries.items()})]


def with_a_side(make: Callable[[], list[Sparse]]) -> list[Sparse]:
    [(shape, entries)] = make()
    return [(shape, entries), ((shape[0], 1), {(i, 0): rng.randint(1, 9) for i in range(shape[0])})]


def band(side: int, width: int, entry: Callable[[int, int], int]) -> list[Sparse]:
    places = ((i, j) for i in range(side) for j in range(max(0, i - width), min(side, i + width + 1)))
    return [((side, side), {place: entry(*place) for place in places})]


def small(*_: int) -> int:
    return rng.choice((-3, -2, -1, 1, 2, 5))


def scattered(side: int) -> list[Sparse]:
    return [((side, side), {(i, j): small() for i in range(side) for j in (i, *rng.sample(range(side), 3))})]


def grid(side: int) -> list[Sparse]:
    """The Laplacian of a square grid."""
    entries: dict[tuple[int, int], int] = {}
    for x, y in itertools.product(range(side), repeat=2):
        here = x * side + y
        for there in [here + 1] * (y + 1 < side) + [here + side] * (x + 1 < side):
            for i, j in itertools.product((here, there), repeat=2):
                entries[i, j] = entries.get((i, j), 0) + (1 if i == j else -1)
    return [((side**2, side**2), {**entries})]


def planted(side: int, variables: str, degree: int) -> list[Sparse]:
    """Three linear entries a row. Each unknown is a quotient of two products of `degree` linear factors."""

    def linear() -> str:
        return "(" + "+".join(f"{rng.randint(1, 9)}*{name}" for name in ("1", *variables)) + ")"

    poles = [linear() for _ in range(2 * degree)]
    unknowns = [
        f"{'*'.join(linear() for _ in range(degree))}/({'*'.join(rng.sample(poles, degree))})" for _ in range(side)
    ]
    rows = [{j: linear() for j in (i, *rng.sample(range(side), 2))} for i in range(side)]
    sides = {(i, 0): "+".join(f"{entry}*{unknowns[j]}" for j, entry in row.items()) for i, row in enumerate(rows)}
    entries = {(i, j): entry for i, row in enumerate(rows) for j, entry in row.items()}
    return [((side, side), {**entries}), ((side, 1), {**sides})]


def cases() -> Iterator[Case]:
    complete = partial(matchings, list(itertools.combinations(range(11), 2)), 5)
    chessboard = partial(matchings, list(itertools.product(range(7), range(7, 14))), 6)
    for name, make in (
        ("mk11.b4", complete),
        ("ch7-7.b5", chessboard),
        ("ch7-7.b5, shuffled", partial(shuffled, chessboard)),
    ):
        yield name, ["rank", *MODULO], make
        yield name, ["rank"], make
        yield name, ["smith", "--show", "invariants"], make
    for side in (10**5, 10**6):
        yield f"path {side}", ["det"], partial(band, side, 1, lambda i, j: 2 if i == j else -1)
        yield f"band {side}", ["solve", *MODULO], partial(with_a_side, partial(band, side, 3, small))
        yield f"band {side}", ["ldu", "--thin", *MODULO], partial(band, side, 3, small)
    for side in (10**3, 10**4):
        yield f"band {side}", ["det"], partial(band, side, 3, small)
    yield "grid 300×300", ["rank"], partial(grid, 300)
    yield "grid 60×60", ["smith", "--show", "invariants"], partial(grid, 60)
    yield "random 3000", ["det"], partial(scattered, 3000)
    yield "random 3000", ["solve"], partial(with_a_side, partial(scattered, 3000))
    yield "planted 3000, 2 variables, degree 1", ["solve"], partial(planted, 3000, "ds", 1)
    yield "planted 1000, 2 variables, degree 6", ["solve"], partial(planted, 1000, "ds", 6)
    yield "planted 500, 4 variables, degree 2", ["solve"], partial(planted, 500, "dstu", 2)


def write(matrix: Sparse, path: Path) -> Path:
    (rows, cols), entries = matrix
    lines = "".join(f"{i + 1} {j + 1} {value}\n" for (i, j), value in entries.items())
    path.write_text(f"{rows} {cols} M\n{lines}0 0 0\n")
    return path


def ringmat(command: list[str | Path]) -> tuple[float, int]:
    """Seconds and megabytes."""
    timed = ["/usr/bin/time", "-f", "%e %M", *command, "--sparse", "-o", os.devnull]
    seconds, kibibytes = subprocess.run(timed, capture_output=True, text=True, check=True).stderr.split()[-2:]
    return float(seconds), int(kibibytes) >> 10


def linbox(matrix: Sparse) -> str:
    try:
        import passagemath_linbox  # noqa: F401
        from passagemath_modules import GF
        from passagemath_modules import matrix as sage_matrix
    except ImportError:
        return ""
    a = sage_matrix(GF(PRIME), *matrix[0], matrix[1], sparse=True)
    start = time.perf_counter()
    a.rank(algorithm="linbox")
    return f"{time.perf_counter() - start:.2f}"


def main(binary: str, word: str = "") -> None:
    print("| Matrix | Command | Seconds | MB | LinBox, seconds |\n|---|---|--:|--:|--:|")
    for name, (operation, *options), make in cases():
        if word not in f"{name} {operation}":
            continue
        matrices = make()
        with tempfile.TemporaryDirectory() as folder:
            files = [write(matrix, Path(folder) / f"{k}.sms") for k, matrix in enumerate(matrices)]
            seconds, megabytes = ringmat([binary, operation, *files, *options])
        has_peer = [operation, *options] == ["rank", *MODULO] and "shuffled" not in name
        peer = linbox(matrices[0]) if has_peer else ""
        print(f"| {name} | `{' '.join([operation, *options])}` | {seconds:.2f} | {megabytes} | {peer} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
