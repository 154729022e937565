"""Times the `ringmat` command beside FLINT, PARI and Sage, and prints a Markdown table.

ringmat is timed as a whole process: reading, computing and printing. A peer is timed on its
computation alone, up to a cap. docs/performance.md says what to install.
"""

from __future__ import annotations

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import matrices as m
import systems as s

MERSENNE, SMALL_PRIME = 2**31 - 1, 4194301
Peers = dict[str, Callable[[], s.Work]]
# The command's words, its matrices, and the peers.
Case = tuple[str, list[Any], Peers]


def over_integers(command: str, flint: str, pari: str, *a: m.Integers) -> Case:
    peers: Peers = {"FLINT": partial(s.flint_integers, flint, *a)} if flint else {}
    return command, list(a), peers | ({"PARI": partial(s.pari, pari, *a)} if pari else {})


def over_polynomials(command: str, flint: str, a: m.Polynomials) -> Case:
    return command, [a], {"FLINT": partial(s.flint_polynomials, flint, a)}


def rank(modulus: int) -> Case:
    a = m.integers(1997, 2000, 30)
    a = m.RANDOM.sample(a + a[:3], 2000)
    peers: Peers = {"FLINT": partial(s.flint_integers, "rank", a, modulus=modulus)}
    if modulus == SMALL_PRIME:
        peers["FFLAS-FFPACK"] = partial(s.fflas_rank, a, modulus)
    return f"rank --mod {modulus}", [a], peers


def birkhoff(size: int, degree: int, modulus: int = 0) -> Case:
    a = m.loop(size, degree)
    return "birkhoff" + f" --mod {modulus}" * (modulus > 0), [a], {"Sage": partial(s.sage_birkhoff, a, modulus)}


def form(name: str, size: int, modulus: int = 0, reduced: bool = True) -> Case:
    """Of degree 4. A random matrix is row reduced already; a shifted loop is far from it."""
    a = m.polynomials(size, 4) if reduced else m.Polynomials(m.loop(size, 1, highest=0).rows)
    options = {"transformation": False} if name == "smith" else {}
    peer = partial(s.sage_polynomials, f"{name}_form", a, modulus, **options)
    return f"{name} --show form" + f" --mod {modulus}" * (modulus > 0), [a], {"Sage": peer}


def symbolic() -> Case:
    a = m.banded_symbols(14, 9)
    return "det", [a], {"FLINT": partial(s.flint_expansion, a, 9)}


CASES: dict[str, Callable[[], Case]] = {
    "ldu Z 300": lambda: over_integers("ldu", "fflu", "", m.integers(300, 300)),
    "ldu Z 500": lambda: over_integers("ldu", "fflu", "", m.integers(500, 500)),
    "ldu Z 1000": lambda: over_integers("ldu", "", "", m.integers(1000, 1000)),
    "ldu Z 100, 64 bits": lambda: over_integers("ldu", "fflu", "", m.integers(100, 100, 64)),
    "ldu Z 300, singular": lambda: over_integers("ldu", "fflu", "", m.with_zero_corner(m.low_rank(300, 300, 200), 30)),
    "ldu Z[x] 30, degree 10": lambda: over_polynomials("ldu", "fflu", m.polynomials(30, 10)),
    "det Z 1000": lambda: over_integers("det", "det", "", m.integers(1000, 1000)),
    "det Z[x] 40, degree 10": lambda: over_polynomials("det", "det", m.polynomials(40, 10)),
    "det 14, band in 9 variables": symbolic,
    "solve Z 700": lambda: over_integers("solve", "solve", "", m.integers(700, 700), m.integers(700, 1)),
    "inverse Z 200": lambda: over_integers("inverse", "inv", "", m.integers(200, 200)),
    "rank GF(2^31 - 1) 2000": lambda: rank(MERSENNE),
    "rank GF(4194301) 2000": lambda: rank(SMALL_PRIME),
    "birkhoff Q 24": lambda: birkhoff(24, 2),
    "birkhoff Q 64": lambda: birkhoff(64, 2),
    "birkhoff GF(p) 64": lambda: birkhoff(64, 4, MERSENNE),
    "birkhoff GF(p) 4, degree 1000": lambda: birkhoff(4, 250, MERSENNE),
    "wiener-hopf 8, degree 4": lambda: ("wiener-hopf", [m.polynomials(8, 4, 4, -2)], {}),
    "hermite Z 200": lambda: over_integers("hermite --show form", "hnf", "mathnf", m.integers(200, 200)),
    "smith Z 200": lambda: over_integers("smith --show form", "snf", "matsnf", m.integers(200, 200)),
    **{f"{name} Q[x] 16": partial(form, name, 16) for name in ("hermite", "popov", "smith")},
    "popov Q[x] 16, not reduced": partial(form, "popov", 16, reduced=False),
    **{f"{name} GF(p)[x] 64": partial(form, name, 64, MERSENNE) for name in ("hermite", "popov", "smith")},
}


def peak_megabytes(command: list[str]) -> int:
    """By GNU time, since a child of this process would count this one's memory too."""
    done = subprocess.run(["time", "-f", "%M", *command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return int(done.stderr.split()[-1]) // 1000


def row(name: str, binary: str, folder: Path, cap: int) -> str:
    m.RANDOM.seed(name)
    words, inputs, peers = CASES[name]()
    files = [folder / f"{''.join(filter(str.isalnum, name))}-{k}.txt" for k in range(len(inputs))]
    for file, matrix in zip(files, inputs, strict=True):
        file.write_text(m.text(matrix))
    command = [binary, *words.split(), *map(str, files), "--format", "json"]

    def ours(*flags: str) -> float:
        return s.best_seconds(lambda: subprocess.run([*command, *flags], stdout=subprocess.DEVNULL, check=True))

    own = [ours(), ours("--threads", "1")]
    cells = [name, f"{own[0]:.3f}", str(peak_megabytes(command))]
    if peers and cap:
        theirs, peer = min((s.capped_seconds(prepare, cap), peer) for peer, prepare in peers.items())
        bound, theirs = (">", cap) if theirs > cap else ("", theirs)
        cells += [f"{peer} {bound}{theirs:.3g}", *(f"{bound}{theirs / seconds:.1f}×" for seconds in own)]
    else:
        cells += ["", "", *(f"{seconds:.3f} s" for seconds in own[1:])]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("prefixes", nargs="*", default=[""], help="only the cases whose names start so")
    parser.add_argument("--cap", type=int, default=60, help="seconds that a peer may take; 0 leaves the peers out")
    parser.add_argument("--keep", type=Path, help="write the inputs to this folder, for profiling")
    options = parser.parse_args()
    print("| Case | Seconds | MB | Fastest peer, seconds | Ratio | One thread |\n|---|--:|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name in CASES:
            if name.startswith(tuple(options.prefixes)):
                print(row(name, options.binary, options.keep or Path(folder), options.cap), flush=True)


if __name__ == "__main__":
    main()
