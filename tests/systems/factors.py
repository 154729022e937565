"""Compares random factorizations and gcds with FLINT's. Usage: factors.py BINARY [SEED] [CASES-A-FIELD]"""

import json
import math
import random
import re
import subprocess
import sys

import flint

MODULI = [None, 2, 3, 5, 101, 2**61 - 1]


def polynomial(rng, ring, modulus):
    variables = ring.nvars()
    degree = rng.choice([2, 4, 12] if variables == 1 else [1, 2, 3])
    stretch = rng.choice([1, 1, 1, 2, 3])
    size = modulus or rng.choice([3, 100, 2**70])
    terms = {}
    for _ in range(rng.randint(1, 6)):
        powers = tuple(stretch * rng.randint(0, degree) for _ in range(variables))
        terms[powers] = rng.randrange(1, size) * (1 if modulus else rng.choice([-1, 1]))
    return ring.from_dict(terms)


def product(rng, ring, modulus):
    return math.prod(polynomial(rng, ring, modulus) ** rng.choice([1, 1, 1, 2]) for _ in range(rng.randint(1, 3)))


def converted(binary, entries, modulus, *options):
    command = [binary, "convert", "-", "--format", "json", *options, *(["--mod", str(modulus)] if modulus else [])]
    text = "[[" + ", ".join(entries) + "]]"
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["result"]["entries"][0]


def pieces(text, separator):
    """What the separator parts outside all brackets."""
    found, depth, start = [], 0, 0
    for at, letter in enumerate(text):
        depth += (letter == "(") - (letter == ")")
        if depth == 0 and letter == separator:
            found.append(text[start:at])
            start = at + 1
    return [*found, text[start:]]


def check_factors(text, expected, read):
    assert read(text) == expected, f"{text} is not {expected}"
    for piece in [text] if len(pieces(text, " ")) > 1 else pieces(text, "*"):
        base = re.sub(r"(?<=\))\^\d+$", "", piece)
        if " " in base:
            assert [power for _, power in read(base).factor()[1]] == [1], f"{base} is reducible"


def check_field(binary, rng, variables, modulus, count):
    names = tuple("xyzw"[:variables])
    if modulus:
        ring = flint.nmod_mpoly_ctx.get(names, modulus=modulus)
    else:
        ring = flint.fmpq_mpoly_ctx.get(names)

    def read(text):
        return (flint.nmod_mpoly if modulus else flint.fmpq_mpoly)(text, ring)

    products = [product(rng, ring, modulus) for _ in range(count)]
    for text, expected in zip(converted(binary, map(str, products), modulus, "--factor"), products, strict=True):
        check_factors(text, expected, read)

    pairs = [(common * polynomial(rng, ring, modulus), common * polynomial(rng, ring, modulus)) for common in products]
    quotients = converted(binary, (f"({a})/({b})" for a, b in pairs), modulus)
    for text, (a, b) in zip(quotients, pairs, strict=True):
        above, bar, below = text.partition("/(")
        if bar:
            above, below = read(above), read("(" + below)
            assert above * b == below * a and above.gcd(below).is_constant(), f"({a})/({b}) is not {text}"
        else:
            assert len(b / a.gcd(b)) == 1, f"({a})/({b}) is not {text}"


def main(binary, seed=1, count=100):
    for modulus in MODULI:
        for variables in range(1, 5):
            check_field(binary, random.Random(f"{seed} {modulus} {variables}"), variables, modulus, int(count))
    print(f"{4 * len(MODULI) * int(count)} factorizations and as many gcds agree with FLINT's")


if __name__ == "__main__":
    main(*sys.argv[1:])
