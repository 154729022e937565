"""Times the reader on a large matrix in each dialect and format.

    python benches/reading.py target/release/ringmat [--megabytes 100] [--beside OTHER_PROGRAM]

Each row has the rate and the peak memory at the full size, the time there over that at a tenth of it, and the time
with the dialect recognised over that with `--from`.
"""

import argparse
import os
import random
import re
import subprocess
import tempfile
from pathlib import Path

COLUMNS = 1000
# The `--from`, and what stands before the entries, between them, between the rows, and after them.
LAYOUTS = {
    "native lists": ("native", "[[", ", ", "],\n [", "]]"),
    "native rows": ("native", "", " ", "\n", "\n"),
    "CSV": ("csv", "", ",", "\n", "\n"),
    "JSON": ("json", '{"shape": [ROWS, 1000], "entries": [["', '", "', '"],\n["', '"]]}'),
    "Matrix Market": ("mtx", "%%MatrixMarket matrix array Maple[symbolic] general\n1000 ROWS\n", "\n", "\n", "\n"),
    "Mathematica": ("mathematica", "{{", ", ", "},\n {", "}}"),
    "Maple": ("maple", "M := <<", " | ", ">,\n <", ">>;"),
    "SymPy": ("sympy", "Matrix([[", ", ", "],\n [", "]])"),
    "NumPy": ("numpy", "[[", " ", "]\n [", "]]"),
    "galois": ("galois", "GF([[", ", ", "],\n [", "]], order=2147483647)"),
    "python-control": ("control", "np.array([[", ", ", "],\n [", "]])"),
    "Sage": ("sage", "[", " ", "]\n[", "]"),
    "Magma": ("magma", "Matrix(Rationals(), ROWS, 1000, [", ", ", ",\n", "]);"),
    "PARI, MATLAB": ("pari", "[", ", ", "; ", "]"),
    "MATLAB": ("matlab", "A = [", " ", ";\n", "];"),
    "Maxima": ("maxima", "matrix([", ",", "],\n[", "])"),
    "Julia": ("julia", "ROWS×1000 Matrix{Real}:\n ", "  ", "\n ", "\n"),
    "Macaulay2": ("macaulay2", "matrix {{", ", ", "}, {", "}}"),
    "GAP": ("gap", "m := [ [ ", ", ", " ],\n  [ ", " ] ];;"),
    "Singular": ("singular", "ring r = 0, x, dp;\nmatrix m[ROWS][1000] = ", ",", ",\n", ";"),
    "FLINT": ("flint", "fmpq_mat(ROWS, 1000, [", ", ", ", ", "])"),
    "R": ("r", "matrix(c(", ", ", ",\n", "), ncol = 1000, byrow = TRUE)"),
    "LaTeX": ("latex", "\\begin{pmatrix}\n", " & ", " \\\\\n", "\n\\end{pmatrix}"),
}
ENTRIES = {
    "integers": lambda rng: str(rng.getrandbits(30)),
    "bytes": lambda rng: str(rng.getrandbits(8)),
    "polynomials": lambda rng: f"{rng.getrandbits(20)}*x^2+{rng.getrandbits(20)}*x-{rng.getrandbits(20)}",
}


def write(path: Path, layout: str, kind: str, size: int) -> None:
    _, start, between, next_row, end = LAYOUTS[layout]
    rng = random.Random(1)
    rows = [between.join(ENTRIES[kind](rng) for _ in range(COLUMNS)) for _ in range(10)]
    count = size // len(rows[0])
    with path.open("w") as file:
        file.write(start.replace("ROWS", str(count)))
        for row in range(count):
            file.write(rows[row % len(rows)] + (next_row if row + 1 < count else end))


def read(program: str, path: Path, *options: str) -> tuple[float, float]:
    """The least seconds of several readings, and the peak megabytes. The determinant is then refused for its shape."""
    times = []
    while len(times) < 5 and sum(times) < 1:
        with subprocess.Popen([program, "det", path, "--timings", *options], stderr=subprocess.PIPE, text=True) as run:
            messages = run.stderr.read()
            _, _, usage = os.wait4(run.pid, 0)
        if "square" not in messages:
            return float("nan"), float("nan")
        times.append(float(re.search(r"read\D*([\d.]+)", messages)[1]))
    return min(times), usage.ru_maxrss / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("layouts", nargs="*", default=LAYOUTS)
    parser.add_argument("--megabytes", type=int, default=100)
    parser.add_argument("--entries", choices=ENTRIES, default="integers")
    parser.add_argument("--beside")
    arguments = parser.parse_args()
    size = arguments.megabytes * 10**6
    print("| Layout | MB/s | Peak MB | Ten times the size | Recognised |" + (" Beside |" if arguments.beside else ""))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix")
        for layout in arguments.layouts:
            named = ("--from", LAYOUTS[layout][0])
            write(path, layout, arguments.entries, size // 10)
            small, _ = read(arguments.program, path)
            write(path, layout, arguments.entries, size)
            seconds, peak = read(arguments.program, path)
            row = f"| {layout} | {size / 1e6 / seconds:.0f} | {peak:.0f} | {seconds / small:.1f} |"
            row += f" {seconds / read(arguments.program, path, *named)[0]:.1f} |"
            if arguments.beside:
                row += f" {size / 1e6 / read(arguments.beside, path)[0]:.0f} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
