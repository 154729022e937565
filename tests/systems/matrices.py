"""Seeded random matrices, with entries in a syntax that most systems share."""

import random
from dataclasses import dataclass

# What every system that prints floats can hold exactly.
FLOATS = ("integer", "decimal", "complex")
NUMBERS = ("integer", "huge", "rational")
POLYNOMIALS = (*NUMBERS, "polynomial")
FUNCTIONS = (*POLYNOMIALS, "laurent", "function")
SYMBOLIC = (*FUNCTIONS, "gaussian", "roots")
KINDS = (*SYMBOLIC, "decimal", "complex", "modular")


@dataclass
class Case:
    kind: str
    rows: list[list[str]]
    modulus: int | None = None

    @property
    def shape(self):
        return len(self.rows), len(self.rows[0])

    def joined(self, start="[[", between_rows="], [", end="]]"):
        return start + between_rows.join(", ".join(row) for row in self.rows) + end

    def flat(self):
        return self.joined("", ", ", "")

    def native(self):
        return (f"# ring: GF({self.modulus})\n" if self.modulus else "") + self.joined()


def entry(rng: random.Random, kind: str) -> str:
    def small():
        return rng.choice([-1, 1]) * rng.randint(1, 12)

    def polynomial(powers):
        return " + ".join(
            f"({small()})*x^({rng.choice(powers)})*y^{rng.randrange(3)}" for _ in range(rng.randint(1, 3))
        )

    match kind:
        case "integer":
            return str(small() * rng.choice([1, 1, 37]))
        case "huge":
            return str(small() * rng.getrandbits(rng.choice([20, 70, 400])))
        case "rational":
            return f"{small()}/{rng.randint(1, 9)}"
        case "decimal":
            return str(small() * rng.choice([0.25, 1.5]))
        case "complex":
            return f"({small() / 2}) + ({small()})*I"
        case "gaussian":
            return f"({small()})/2 + ({small()})*I"
        case "roots":
            return f"({small()})*sqrt({rng.choice([2, 3, 6])})/{rng.randint(1, 3)} + ({small()})*x"
        case "polynomial":
            return polynomial([0, 1, 2, 11]).replace("^(", "^").replace(")*y", "*y")
        case "laurent":
            return polynomial([-2, -1, 0, 1])
        case "function":
            return f"({polynomial([0, 1, 2])})/(x + {rng.randint(1, 5)}*y)"
    return str(rng.randrange(7))


def random_case(rng: random.Random, kind: str, shape: tuple[int, int]) -> Case:
    rows = [["0" if rng.random() < 0.2 else entry(rng, kind) for _ in range(shape[1])] for _ in range(shape[0])]
    # A matrix of zeros prints alike in every ring.
    rows[0][0] = "3" if kind == "modular" else entry(rng, kind)
    return Case(kind, rows, 7 if kind == "modular" else None)


def cases(seed: int, few: bool) -> list[Case]:
    """Each kind in a plain shape, as one row, one column and one entry, and too wide for a screen."""
    rng = random.Random(seed)
    shapes = [(2, 3)] if few else [(2, 3), (3, 3), (1, 3), (3, 1), (1, 1), (2, 24)]
    return [random_case(rng, kind, shape) for kind in KINDS for shape in shapes]
