"""Planted Wiener-Hopf problems with irrational zeros, unstable indices and extreme entries.

Usage: planted.py BINARY [SEED] [CASES]. `--verify` checks the normal form, which is unique.
"""

import json
import random
import subprocess
import sys
import time

import flint

Z = flint.fmpq_poly([0, 1])
ONE = flint.fmpq_poly([1])


def mixed(rng):
    """An irreducible polynomial with zeros on both sides, and by Rouche's theorem their number inside."""
    while True:
        degree = rng.randint(2, 5)
        inside = rng.randint(1, degree - 1)
        coefficients = [rng.choice([-3, -2, -1, 1, 2, 3]) for _ in range(degree + 1)]
        coefficients[inside] = sum(map(abs, coefficients)) + 1
        f = flint.fmpq_poly(coefficients)
        if [power for _, power in f.factor()[1]] == [1]:
            return f, inside


def product(a, b):
    columns = list(zip(*b, strict=True))
    return [[sum((x * y for x, y in zip(row, column, strict=True)), 0 * ONE) for column in columns] for row in a]


def diagonal(entries):
    return [[entry * int(i == j) for j in range(len(entries))] for i, entry in enumerate(entries)]


def unimodular(rng, size, shift, scales):
    """Two elementary steps in z, or with the shift z, in 1/z and times z^2."""
    result = diagonal([ONE * rng.choice(scales) for _ in range(size)])
    for _ in range(2):
        step = diagonal([shift] * size)
        i, j = rng.sample(range(size), 2)
        step[i][j] = (rng.randint(-3, 3) + rng.randint(-3, 3) * Z) * rng.choice(scales)
        result = product(result, step)
    return result


def planted(rng):
    size = rng.randint(2, 4)
    power = flint.fmpq(10) ** rng.choice([0, 0, 20, 300])
    scales = [1, 1, power, 1 / power]
    pool = [mixed(rng) for _ in range(rng.randint(1, 3))]
    entries, indices = [], []
    for k in range(size):
        factors = rng.choices(pool, k=rng.choice([0, 1, 1, 2]) if k else 1)
        entries.append(Z ** rng.randint(0, 3))
        indices.append(entries[k].degree() - 2)
        for f, inside in factors:
            entries[k] *= f
            indices[k] += inside
    m = product(product(unimodular(rng, size, Z, scales), diagonal(entries)), unimodular(rng, size, ONE, scales))
    text = ", ".join("[" + ", ".join(f"({entry.str(var='z')})/z^4" for entry in row) + "]" for row in m)
    return f"[{text}]", sorted(indices, reverse=True)


def main(binary, seed=1, count=300):
    failures, slowest = 0, 0
    for case in range(int(count)):
        text, indices = planted(random.Random(f"{seed} {case}"))
        command = [binary, "wiener-hopf", "-", "--format", "json", "--verify"]
        start = time.monotonic()
        try:
            done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=20, check=False)
            found = json.loads(done.stdout) if done.returncode == 0 else {}
            outcome = done.stderr or (found["indices"], found["proved"])
        except subprocess.TimeoutExpired:
            outcome = "no answer in time"
        slowest = max(slowest, time.monotonic() - start)
        if outcome != (indices, True):
            failures += 1
            print(f"case {case}: {outcome}, and {indices} were planted", flush=True)
    print(f"{failures} of {count} failed, and the slowest took {slowest:.1f} s")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
