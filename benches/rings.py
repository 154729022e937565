"""Times each ring beside FLINT, M4RIE or PARI, on one thread and without reading. Usage: rings.py BINARY [WORD]"""

from __future__ import annotations

import random
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import flint
import passagemath_pari  # noqa: F401
from cypari2 import Pari

Rows = list[list[str]]
# The ring and the size, the arguments of the command, the matrix, the peer's name, and its work.
Case = tuple[str, list[str], Rows, str, Callable[[], object] | None]

pari = Pari(size=1 << 31)
pari.default("nbthreads", 1)
rng = random.Random(1)


def large_prime(name: str, p: int, n: int) -> Iterator[Case]:
    numbers = [[rng.randrange(p) for _ in range(n)] for _ in range(n)]
    a = flint.fmpz_mod_mat(numbers, flint.fmpz_mod_ctx(p))
    rows = [list(map(str, row)) for row in numbers]
    work = {"inverse": a.inv, "det": a.det, "rank": a.rank, "mul": lambda: a * a, "charpoly": a.charpoly}
    for operation, peer in work.items():
        yield f"GF({name}), {n}", [operation, "--mod", str(p)], rows, "FLINT", peer


def bytes_field(n: int) -> Iterator[Case]:
    import passagemath_m4ri_m4rie  # noqa: F401
    from passagemath_modules import GF, matrix

    field = GF(256, "a", modulus=[1, 1, 0, 1, 1, 0, 0, 0, 1])
    elements = [field.from_integer(byte) for byte in range(256)]
    chosen = [rng.choices(elements, k=n) for _ in range(n)]
    a, rows = matrix(field, chosen), [list(map(str, row)) for row in chosen]
    work = {"inverse": lambda: a.__copy__().inverse(), "rank": lambda: a.__copy__().rank(), "mul": lambda: a * a}
    for operation, peer in work.items():
        yield f"GF(2^8), {n}", [operation, "--mod", "2", "--where", "a^8+a^4+a^3+a+1"], rows, "M4RIE", peer


def in_pari(ring: str, flags: list[str], rows: Rows, a: Any) -> Iterator[Case]:
    work = {"det": a.matdet, "inverse": lambda: a**-1, "mul": lambda: a * a, "charpoly": a.charpoly}
    for operation, peer in work.items():
        yield f"{ring}, {len(rows)}", [operation, *flags], rows, "PARI", peer
    yield f"{ring}, {len(rows)}", ["ldu", *flags], rows, "", None


def extension(ring: str, p: int, relation: str, n: int) -> Iterator[Case]:
    degree = int(pari(relation).poldegree())

    def entry():
        return " + ".join(f"{rng.randrange(p) if p else rng.randint(-99, 99)}*a^{k}" for k in range(degree))

    rows = [[entry() for _ in range(n)] for _ in range(n)]
    generator = pari(f"ffgen(Mod(1, {p})*({relation}))" if p else f"Mod(a, {relation})")
    a = pari.matrix(n, n, [pari(e).subst("a", generator) for row in rows for e in row])
    yield from in_pari(ring, ["--mod", str(p)] * bool(p) + ["--where", relation], rows, a)


def howell(n: int) -> Iterator[Case]:
    numbers = [[rng.getrandbits(64) << rng.randrange(2) & (2**64 - 1) for _ in range(n)] for _ in range(n)]
    a = pari.matrix(n, n, [e for row in numbers for e in row])
    flags = ["hermite", "--mod", "2^64", "--show", "form"]
    yield f"Z/2^64, {n}", flags, [list(map(str, row)) for row in numbers], "PARI", lambda: a.matimagemod(2**64)


def arm() -> Iterator[Case]:
    """The geometric Jacobian of six revolute joints, with the twists of a PUMA and symbolic lengths."""
    import sympy

    frame, axes, origins = sympy.eye(4), [], []
    for k, twist in enumerate([1, 0, -1, 1, -1, 0], 1):
        axes.append(frame[:3, 2])
        origins.append(frame[:3, 3])
        angle, length, offset = sympy.symbols(f"q{k} a{k} d{k}")
        c, s, ca, sa = sympy.cos(angle), sympy.sin(angle), 1 - abs(twist), twist
        length, offset = length * int(k in (2, 3)), offset * int(k in (1, 3, 4, 6))
        step = [[c, -s * ca, s * sa, length * c], [s, c * ca, -c * sa, length * s], [0, sa, ca, offset], [0, 0, 0, 1]]
        frame = (frame * sympy.Matrix(step)).expand()
    columns = [[*axis.cross(frame[:3, 3] - origin), *axis] for axis, origin in zip(axes, origins, strict=True)]
    yield "Six-joint arm", ["det"], [[str(column[i]) for column in columns] for i in range(6)], "", None


def ours(arguments: list[str], rows: Rows, path: str) -> float:
    with open(path, "w") as file:
        file.write("[" + ",\n".join("[" + ", ".join(row) + "]" for row in rows) + "]")
    files = [path] * (2 if arguments[0] == "mul" else 1)
    command = [sys.argv[1], *arguments, *files, "--timings", "--threads", "1"]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
    return float(re.findall(r"compute (\S+)", done.stderr)[0])


def main() -> None:
    import tempfile

    groups = {
        "prime": lambda: [
            *large_prime("2^255 − 19", 2**255 - 19, 300),
            *large_prime("2^64 − 2^32 + 1", 2**64 - 2**32 + 1, 300),
        ],
        "bytes": lambda: bytes_field(1000),
        "galois": lambda: extension("GF(101^3)", 101, "a^3 + a + 1", 100),
        "quintic": lambda: extension("Q(a), degree 5", 0, "a^5 - a - 1", 25),
        "howell": lambda: howell(300),
        "arm": arm,
    }
    print("| Ring, size | Operation | Seconds | Peer | Ratio |\n|---|---|--:|---|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for group in sys.argv[2:] or groups:
            for ring, arguments, rows, name, peer in groups[group]():
                seconds, start = ours(arguments, rows, f"{folder}/matrix.txt"), time.perf_counter()
                ratio = ""
                if peer:
                    peer()
                    ratio = f"{(time.perf_counter() - start) / max(seconds, 0.001):.1f}"
                print(f"| {ring} | {arguments[0]} | {seconds:.3f} | {name} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
