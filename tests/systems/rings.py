"""Compares random matrices over each ring with PARI, FLINT and mpmath. Usage: rings.py BINARY [SEED] [CASES-A-RING]"""

import json
import random
import subprocess
import sys

import flint
import mpmath
import passagemath_pari  # noqa: F401
from cypari2 import Pari

pari = Pari(size=1 << 28)
BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617

# The modulus, and the relations of a and b.
FIELDS = [
    (2**64 - 2**32 + 1, []),
    (2**255 - 19, []),
    (BN254, ["a^2 + 5"]),
    (2, ["a^8 + a^4 + a^3 + a + 1"]),
    (2, ["a^2 + a + 1"]),
    (2, ["a^64 + a^4 + a^3 + a + 1"]),
    (2, ["a^128 + a^7 + a^2 + a + 1"]),
    (3, ["a^2 + 1", "b^2 - a - 1"]),
    (101, ["a^3 + a + 1"]),
    (None, ["a^2 - 10"]),
    (None, ["a^5 - a - 1"]),
    (None, ["3*a^3 - 2*a + 7"]),
    (None, ["a^4 + 1"]),
    (None, ["a^3 - 2", "b^2 - a - 1"]),
]
COMPOSITES = [4, 26, 360, 2**64, 3**50 * 10, (2**61 - 1) * (2**89 - 1)]
VERIFIED = ["ldu", "etd", "bruhat", "kernel", "echelon", "adjugate", "charpoly"]

# Each is zero.
IDENTITIES = [
    "sin(x)^2 + cos(x)^2 - 1",
    "sin(2*x) - 2*sin(x)*cos(x)",
    "cos(x + y) - cos(x)*cos(y) + sin(x)*sin(y)",
    "sin(3*y) - 3*sin(y) + 4*sin(y)^3",
    "tan(x/2)*(1 + cos(x)) - sin(x)",
    "cosh(x)^2 - sinh(x)^2 - 1",
    "tanh(y)*(exp(2*y) + 1) - exp(2*y) + 1",
    "exp(I*x) - cos(x) - I*sin(x)",
    "2*sin(x + pi/3) - sin(x) - sqrt(3)*cos(x)",
    "8*cos(pi/7)*cos(2*pi/7)*cos(3*pi/7) - 1",
    "sqrt(4*x^2 + 4)*sqrt(x^2 + 1) - 2*x^2 - 2",
]
FUNCTIONS = ["1", "x", "sin(x)", "cos(x)", "cos(y)", "sin(x - y)", "exp(y)", "tan(y)", "sqrt(x^2 + 1)", "sinh(x)"]


def text(rows):
    return "[" + ", ".join("[" + ", ".join(row) + "]" for row in rows) + "]"


def run(operation, rows, flags):
    command = [sys.argv[1], operation, "-", "--verify", *flags]
    done = subprocess.run(command, input=text(rows), capture_output=True, text=True, timeout=60)
    assert done.returncode in (0, 1) and "verif" not in done.stderr.replace("verified", ""), (command, text(rows), done)
    return done.stdout if done.returncode == 0 else None


def in_pari(written):
    for line in written.splitlines():
        if not line.startswith("\\\\"):
            value = pari(line)
    return value


def planted(rng, entry, rows, cols):
    """Of any rank."""

    def dense(rows, cols):
        return [[entry() for _ in range(cols)] for _ in range(rows)]

    if rng.random() < 0.6:
        return dense(rows, cols)
    rank = rng.randint(1, min(rows, cols))
    left, right = dense(rows, rank), dense(rank, cols)
    return [
        [" + ".join(f"({u})*({r[j]})" for u, r in zip(row, right, strict=True)) for j in range(cols)] for row in left
    ]


def over_a_field(rng, modulus, relations):
    flags = ["--mod", str(modulus)] if modulus else []
    flags += [word for relation in relations for word in ("--where", relation)]
    powers = rng.choice([["1"], ["1"], ["1", "x", "x^2"]])
    factors = [["1", "a", "a^2", "a^5"], ["1", "b"]][: len(relations)]

    def entry():
        def coefficient():
            return rng.randrange(modulus) if modulus else f"{rng.randint(-9, 9)}/{rng.choice([1, 1, 2])}"

        terms = ([f"({coefficient()})", rng.choice(powers), *map(rng.choice, factors)] for _ in range(3))
        return " + ".join(map("*".join, terms))

    size = rng.randint(1, 14 if len(powers) == 1 else 4)
    rows = planted(rng, entry, size, size)
    ours = {name: run(name, rows, [*flags, "--format", "pari"]) for name in ("convert", "det", "inverse")}
    in_pari(ours["convert"])
    theirs = pari(f"Mod(1, {modulus})*" * bool(modulus) + "Mat([" + "; ".join(map(", ".join, rows)) + "])")
    assert in_pari(ours["convert"]) == theirs, ("convert", rows, flags)
    determinant = theirs.matdet()
    assert in_pari(ours["det"]) == determinant, ("det", rows, flags)
    assert (ours["inverse"] is None) == (determinant == 0), ("inverse", rows, flags)
    if ours["inverse"] and len(powers) == 1:
        assert in_pari(ours["inverse"]) * theirs == pari.matid(size), ("inverse", rows, flags)
    if len(powers) == 1:
        assert int(run("rank", rows, flags)) == theirs.matrank(), ("rank", rows, flags)
    wide = planted(rng, entry, min(size, 6), rng.randint(1, 5))
    for operation in VERIFIED:
        assert run(operation, rows if operation in ("adjugate", "charpoly") else wide, flags)
    if size <= 3:
        for operation in ("hermite", "smith", "jordan" if len(powers) == 1 else "popov"):
            assert run(operation, rows, flags), (operation, rows, flags)
        assert run("det", rows, [*flags, "--factor"])


def modulo_a_composite(rng, modulus):
    size = rng.randint(1, 7)
    divisors = [d for d in (1, 1, 2, 3, 4, 13, 2**61 - 1) if modulus % d == 0]
    numbers = [[rng.randrange(modulus) * rng.choice(divisors) % modulus for _ in range(size)] for _ in range(size)]
    rows, flags = [list(map(str, row)) for row in numbers], ["--mod", str(modulus)]
    assert int(run("det", rows, flags)) == flint.fmpz_mat(numbers).det() % modulus
    stacked = flint.fmpz_mat(numbers + [[modulus * (i == j) for j in range(size)] for i in range(size)])

    def form(operation):
        return json.loads(run(operation, rows, [*flags, "--format", "json"]))["form"]

    howell = [row for row in stacked.hnf().tolist() if any(entry % modulus for entry in row)]
    assert [row for row in form("hermite")["entries"] if set(row) != {"0"}] == [list(map(str, r)) for r in howell]
    invariants = stacked.snf()
    assert [row[i] for i, row in enumerate(form("smith")["entries"])] == [
        str(invariants[i, i] % modulus) for i in range(size)
    ]
    for operation in ("kernel", "adjugate", "charpoly", "inverse"):
        run(operation, rows, flags)


def numerically(entry, point):
    names = {name: getattr(mpmath, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "sqrt", "pi")}
    exact = "".join(entry.replace("^", "**").split()).replace("/", "*one/")
    return eval(exact, names | point | {"I": mpmath.j, "one": mpmath.mpf(1)})


def with_functions(rng):
    pool = rng.sample(FUNCTIONS, 3)

    def entry():
        return " + ".join(f"({rng.randint(-3, 3)})*{rng.choice(pool)}" for _ in range(2))

    size = rng.randint(2, 4)
    hidden = rng.sample(IDENTITIES, 2)
    rows = [
        [f"{e} + ({rng.randint(1, 5)})*({rng.choice(hidden)})" for e in row] for row in planted(rng, entry, size, size)
    ]
    point = {"x": mpmath.rand(), "y": mpmath.rand()}
    values = mpmath.matrix([[numerically(e, point) for e in row] for row in rows])
    rank = sum(value > 1e-60 for value in mpmath.svd_c(values, compute_uv=False))
    assert int(run("rank", rows, [])) == rank, ("rank", text(rows))
    theirs = mpmath.det(values) if rank == size else 0
    assert abs(numerically(run("det", rows, []), point) - theirs) < 1e-60, ("det", text(rows))
    assert run(rng.choice(["ldu", "kernel"]), rows, [])
    return rank < size


def main():
    seed, cases = (int(sys.argv[k]) if len(sys.argv) > k else default for k, default in ((2, 1), (3, 10)))
    rng = random.Random(seed)
    mpmath.mp.dps = 100
    for modulus, relations in FIELDS:
        for _ in range(cases):
            over_a_field(rng, modulus, relations)
    for modulus in COMPOSITES:
        for _ in range(cases):
            modulo_a_composite(rng, modulus)
    drops = sum(with_functions(rng) for _ in range(10 * cases))
    print(f"{(len(FIELDS) + len(COMPOSITES) + 10) * cases} matrices agree; {drops} hidden drops of rank were found")


if __name__ == "__main__":
    main()
