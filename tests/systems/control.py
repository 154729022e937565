"""Plants spectra, transfer matrices and filter banks, and checks what comes back. Usage: control.py BINARY [SEED]"""

import json
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter

import mpmath
import sympy
from sympy import QQ, I, Rational, eye, sqrt, zeros
from sympy.polys.matrices import DomainMatrix

x = sympy.Symbol("x")
mpmath.mp.dps = 80
tally = Counter()


def run(operation, matrix, *flags):
    """The verified result, or the exit code and the message."""
    text = str(matrix.tolist())
    command = [sys.argv[1], operation, "-", "--format", "json", *flags]
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=120)
    if done.returncode:
        return done.returncode, done.stderr
    verdict = subprocess.run([sys.argv[1], "verify", "-"], input=done.stdout, capture_output=True, text=True)
    assert verdict.returncode == 0, (verdict.stderr, text, flags)
    return json.loads(done.stdout)


def read(part):
    return sympy.Matrix([[sympy.sympify(entry, rational=True) for entry in row] for row in part["entries"]])


def mirrored(w, contour):
    return w.T.xreplace({I: -I}).xreplace({x: 1 / x if contour == "circle" else -x})


def multiplied(first, *others):
    """SymPy is far too slow at this, and the product only builds the input."""
    for other in others:
        with tempfile.NamedTemporaryFile("w") as second:
            print(other.tolist(), file=second, flush=True)
            first = read(run("mul", first, second.name)["result"])
    return first


def regular(size, numbers=range(-3, 4)):
    while True:
        a = sympy.Matrix(size, size, lambda *_: random.choice(numbers))
        if a.det() != 0:
            return a


def scalar_factor(contour, kind):
    """Monic, with its zeros on the stable side, on the contour, or both."""
    choices = {
        ("circle", "inside"): [x, x - Rational(1, 2), x + Rational(2, 3), x**2 + x / 2 + Rational(1, 3)],
        ("circle", "on"): [x + 1, x - 1, x**2 + 1, x**2 + x + 1, x**2 - 2 * x / 3 + 1],
        ("circle", "irrational"): [x + 2 - sqrt(3), x + (3 - sqrt(5)) / 2, x + 3 - 2 * sqrt(2)],
        ("axis", "inside"): [x + 1, x + 3, x + Rational(1, 3), x**2 + x + 2],
        ("axis", "on"): [x, x**2 + 1, x**2 + 3],
        ("axis", "irrational"): [x + sqrt(2), x + sqrt(3), x**2 + sqrt(2) * x + 1],
    }
    f = random.choice(choices[contour, kind])
    return f / x ** sympy.degree(f, x) if contour == "circle" else f


def planted_factor(size, contour, kinds):
    numbers = [-2, -1, 0, 1, 2] + [I] * (random.random() < 0.2)
    w = eye(size)
    for _ in range(random.randint(1, 3)):
        change = regular(size, numbers)
        diagonal = [scalar_factor(contour, random.choice(kinds)) if random.random() < 0.7 else 1 for _ in range(size)]
        if random.random() < 0.25:
            diagonal[0] /= scalar_factor(contour, random.choice(kinds))
        w = multiplied(w, change, sympy.diag(*diagonal), change.inv().expand(complex=True))
    return w


def values(a, point):
    return mpmath.matrix(sympy.lambdify(x, a.tolist(), "mpmath")(point))


def check_spectrum(contour):
    size = random.randint(1, 3)
    w = planted_factor(size, contour, random.choice([["inside"], ["inside", "on"], ["on"]]))
    signs = [random.choice([1, 2, 3]) * (random.choice([1, -1]) if size > 1 else 1) for _ in range(size)]
    middle, factor = [], []
    for sign in signs:
        f = scalar_factor(contour, "irrational") if random.random() < 0.3 else sympy.S.One
        product = sympy.expand(f * mirrored(sympy.Matrix([f]), contour)[0])
        if contour == "circle" and f != 1:
            product = sympy.expand(sympy.radsimp(product / product.coeff(x, 1)))
        middle.append(sign * product)
        factor.append(f)
    w = w * regular(size)
    s = multiplied(w, sympy.diag(*middle), mirrored(w, contour))
    is_definite = len({sign > 0 for sign in signs}) == 1
    found = run("spectral", s, "--contour", contour, "--digits", "25")
    if isinstance(found, tuple):
        assert found[0] == 3 and not is_definite, (found, s)
        tally["indefinite spectra past the limit"] += 1
        print(contour, s.tolist(), found[1])
        return
    assert found["exact"] or factor != [1] * size or not is_definite, s
    mine, planted = read(found["W"]), w * sympy.diag(*factor)
    points = [mpmath.mpc(2, 1), mpmath.mpc(3, -2)]
    first, second = (values(planted, point) ** -1 * values(mine, point) for point in points)
    is_planted = mpmath.norm(first - second) < 1e-18 * mpmath.norm(first)
    assert is_planted or not is_definite, s
    product = mine * read(found["Sigma"]) * mirrored(mine, contour)
    assert mpmath.norm(values(product - s, points[0])) < 1e-15 * mpmath.norm(values(s, points[0])), s
    kind = "definite" if is_definite else "indefinite"
    tally[f"{kind} spectra" + ("" if is_planted else ", with another factor")] += 1
    tally["spectra whose normal form is not proved"] += not found["proved"]


def unimodular(size, degree):
    def triangle():
        def entry(i, j):
            return sum(random.randint(-2, 2) * x**k for k in range(degree + 1)) if i > j else int(i == j)

        return sympy.Matrix(size, size, entry)

    return triangle() * triangle().T


def check_transfer_matrix():
    rows, cols = random.randint(1, 4), random.randint(1, 4)
    rank = random.randint(1, min(rows, cols))
    above, below = [sympy.S.One], [sympy.S.One]
    for _ in range(rank):
        above.append(above[-1] * random.choice([1, 1, x, x - 1, x**2 + 1]))
        below.append(below[-1] * random.choice([1, x + 1, x + 2, x**2 + x + 1]))
    form = zeros(rows, cols)
    for k in range(rank):
        form[k, k] = above[k + 1] / below[rank - k]
    a = multiplied(unimodular(rows, 1), form, unimodular(cols, 1))
    found = run("smith-mcmillan", a, "--var", "x")
    assert (read(found["form"]) - form).applyfunc(sympy.cancel).is_zero_matrix, a
    infinite_zeros = sum(max(order, 0) for order in found["orders_at_infinity"])
    indices = sum(found["right_indices"] + found["left_indices"])
    assert found["degree"] == sympy.degree(math.prod(above), x) + infinite_zeros + indices, a
    for side in [[], ["--left"]]:
        d = DomainMatrix.from_Matrix(read(run("coprime", a, "--var", "x", *side)["D"])).convert_to(QQ[x])
        assert QQ[x].to_sympy(d.det()) == sympy.expand(math.prod(below)), a
    tally["transfer matrices"] += 1


def check_filter_bank():
    size = random.choice([2, 2, 2, 3])
    count = random.randint(1, 6)
    a, last = eye(size), None
    for _ in range(count):
        place = last
        while place == last:
            place = tuple(random.sample(range(size), 2))
        step, low, last = eye(size), random.randint(-2, 1), place
        step[place] = sum(
            Rational(random.choice([-3, -1, 1, 2]), 2) * x ** (low + k) for k in range(random.randint(1, 3))
        )
        a = (a * step).expand()
    found = run("lifting", a, "--var", "x")
    steps = len(found["factors"]) - 1
    tally[f"{size}x{size} filter banks with {'more steps than' if steps > count else 'as few steps as'} planted"] += 1
    if steps > count and size == 2:
        print(count, steps, a.tolist())


def main():
    random.seed(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    for _ in range(60):
        check_spectrum("circle")
        check_spectrum("axis")
        check_transfer_matrix()
        check_filter_bank()
        check_filter_bank()
    for name, count in sorted(tally.items()):
        print(f"{count:5} {name}")


if __name__ == "__main__":
    main()
