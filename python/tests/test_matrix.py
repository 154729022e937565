"""Indexing and arithmetic of `ringmat.Matrix`, and conversions in bulk, each against a plainer way."""

import copy
import pickle
import random
from fractions import Fraction

import pytest
import ringmat
from ringmat import Matrix

flint = pytest.importorskip("flint")
np = pytest.importorskip("numpy")
sp = pytest.importorskip("sympy")
sparse = pytest.importorskip("scipy.sparse")

x, y = sp.symbols("x y")
SEEDS = range(8)


def random_array(rng, rows, cols, zeros=0):
    return np.array([[rng.choice([0] * zeros + [rng.randint(-9, 9)]) for _ in range(cols)] for _ in range(rows)])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_sparse", [False, True])
def test_indexing_and_arithmetic_are_numpys(seed, is_sparse):
    rng = random.Random(seed)
    size = 300 if is_sparse else 5
    first, second = (random_array(rng, size, size, 60 * is_sparse) for _ in range(2))
    a, b = (Matrix(sparse.csr_array(array) if is_sparse else array) for array in (first, second))
    assert a._native.is_sparse() == is_sparse

    def bound():
        return rng.choice([None, rng.randint(-size - 2, size + 2)])

    for _ in range(12):
        rows, cols = (slice(bound(), bound(), rng.choice([None, 2, -1, -3, 10**30])) for _ in range(2))
        listed = [rng.randrange(-size, size) for _ in range(4)] * 2
        assert a[rows, cols] == Matrix(first[rows, cols]) and a[rows] == Matrix(first[rows])
        assert a[listed, cols] == Matrix(first[listed, cols]) and a[rows, np.array(listed)] == Matrix(
            first[rows, listed]
        )
        i, j = listed[:2]
        assert a[i, j] == a[i][j] == first[i, j] and a[:, j] == Matrix(first[:, [j]])
    assert a + b == a + second == first + b == Matrix(first + second) == sum([a, b])
    assert a - b == first - b == Matrix(first - second) and -3 * a == a * np.int8(-3) == Matrix(-3 * first)
    assert a**3 == Matrix(first @ first @ first) and a**0 == Matrix(np.eye(size, dtype=int)) and a * 6 / 3 == a + a
    assert (np.array(a) == first).all() and [*a] == a.tolist() and len(a) == size and not (a - a).todok()


def test_a_huge_sparse_matrix_is_never_stored_whole():
    side = 10**12
    a = Matrix(f"{side} {side} M\n1 8 x\n{side} 1 1/2\n0 0 0\n")
    assert (a[0, 7], a[-1, 0], a[5, 5]) == ("x", Fraction(1, 2), 0)
    assert (2 * a + a.T)[::-1, :8].todok() == {(0, 0): 1, (side - 8, 0): "x", (side - 1, 7): "2*x"}


@pytest.mark.parametrize(
    "a",
    [
        Matrix("[[x, 1/2], [sqrt(2), 1/(y + 1)]]"),
        Matrix("[[3, x], [1, 2]]", mod=7),
        Matrix("[[3, 2], [5, 7]]", mod=26),
        Matrix("[[a, 1], [2, a^2 + 1]]", where="a^3 = 2"),
        Matrix("[[cos(t), -sin(t)], [sin(t), cos(t)]]"),
        Matrix("[[i, 1], [2, 3]]", symbols=["i"]),
    ],
)
def test_a_scalar_means_the_same_when_it_comes_back(a):
    corner = a[0, 0]
    assert a[:1, :1] / corner == a[:1, :1] ** 0 and a * corner / corner == a
    assert a[:1, :1] * corner == a[:1, :1] @ a[:1, :1] and a - a.tolist() == a * 0
    assert a**-2 @ a**2 == a**0


def test_products_stay_products():
    a = ringmat.inverse("[[x, 1], [1, x]]", factor=True)
    assert a[0, 1] == a.tolist()[0][1] and a[::-1].tolist() == a.tolist()[::-1] and "(x - 1)" in a[0][0]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda a: a[2, 0], IndexError, "no row 2"),
        (lambda a: a[0, [1, -3]], IndexError, "no column -3"),
        (lambda a: a[0, 0, 0], IndexError, "2 indices"),
        (lambda a: a[0.0, 0], TypeError, "float"),
        (lambda a: a[[True, False]], TypeError, "truth value"),
        (lambda a: a[np.array([True, False])], TypeError, "truth value"),
        (lambda a: a * a, TypeError, "a @ b"),
        (lambda a: a + 1, TypeError, "unsupported"),
        (lambda a: a * 0.5, ringmat.InputError, "floating"),
        (lambda a: a + a[:1], ringmat.ShapeError, "1×2"),
        (lambda a: a[:1] ** 2, ringmat.ShapeError, "square"),
        (lambda a: a / 0, ZeroDivisionError, "zero"),
        (lambda a: Matrix(a, mod=7) / 14, ZeroDivisionError, "zero"),
        (lambda a: Matrix(a, mod=6) / 2, ringmat.NoResultError, "no unit"),
        (lambda a: Matrix(a, mod=7) + Matrix(a, mod=5), ringmat.InputError, "7"),
        (lambda a: (a * "x*y").to_flint(), ringmat.InputError, "one variable"),
        (lambda a: (a * "sqrt(2)").to_flint(), ringmat.InputError, "sqrt"),
    ],
)
def test_errors(call, error, words):
    with pytest.raises(error, match=words):
        call(Matrix([[1, 2], [3, 4]]))


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", ">i4", "u4", "i8", ">i8", "u8", object])
def test_numpy_in_bulk(dtype):
    top = 1 if dtype == "?" else 2**70 if dtype is object else np.iinfo(dtype).max
    array = np.array([[top, 0, 1], [1, 1, 0]], dtype=dtype)
    for view in (array, array.T, array[:, ::-2]):
        texts = [[str(int(entry)) for entry in row] for row in view]
        assert Matrix(view) == Matrix(texts) and Matrix(view, mod=7) == Matrix(texts, mod=7)
        assert Matrix(view).to_numpy().tolist() == view.tolist()
    with pytest.raises(ringmat.InputError):
        Matrix(np.ma.array([[1, 2]], mask=[[0, 1]]))


def test_flint_both_ways():
    big = flint.fmpz_mod_ctx(2**127 - 1)
    cases = [
        (flint.fmpz_mat([[3**90, -1]]), Matrix("[[3^90, -1]]")),
        (flint.fmpq_mat([[flint.fmpq(-1, 3), 2]]), Matrix("[[-1/3, 2]]")),
        (flint.nmod_mat([[-1, 2]], 26), Matrix("[[25, 2]]", mod=26)),
        (flint.fmpz_mod_mat([[-1, 2]], big), Matrix("[[-1, 2]]", mod=2**127 - 1)),
        ([[flint.fmpz_poly([0, 3**90, -1]), flint.fmpz_poly()]], Matrix("[[3^90*x - x^2, 0]]")),
        ([[flint.fmpq_poly([1, 2], 6), flint.fmpq_poly([1])]], Matrix("[[1/6 + x/3, 1]]")),
        ([[flint.nmod_poly([6, 1], 7)]], Matrix("[[x - 1]]", mod=7)),
    ]
    for theirs, ours in cases:
        assert Matrix(theirs) == ours and ours.to_flint() == theirs
    u, v = flint.fmpq_mpoly_ctx.get(("v", "u"), "degrevlex").gens()[::-1]
    assert Matrix([[u**2 * v / 3 + v, 0 * u]]) == Matrix("[[u^2*v/3 + v, 0]]")
    with pytest.raises(ringmat.InputError, match="mixes"):
        Matrix([[flint.nmod_poly([1], 7), flint.nmod_poly([1], 5)]])


def random_expression(rng, lowest):
    def term():
        coefficient = sp.Rational(rng.choice([-1, 1, 1, 2, -7, 10**20]), rng.choice([1, 1, 2, 3]))
        return coefficient * x ** rng.randint(lowest, 3) * y ** rng.randint(lowest, 2)

    return sp.Add(*(term() for _ in range(rng.randrange(7))))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("other", [y, sp.Symbol("a", positive=True), sp.Dummy("y"), sp.Function("m")(sp.Symbol("t"))])
def test_expressions_are_those_that_sympy_builds(seed, other):
    rng = random.Random(seed)
    a = sp.Matrix(4, 4, lambda *_: random_expression(rng, -1)).subs(y, other)
    assert sp.srepr(ringmat.convert(a)) == sp.srepr(a)
    assert [entry.args for entry in ringmat.convert(a)] == [entry.args for entry in a]


@pytest.mark.parametrize("seed", SEEDS)
def test_domain_matrices_both_ways(seed):
    rng = random.Random(seed)
    a = sp.Matrix(2, 2, lambda *_: random_expression(rng, 0))
    numbers = a.subs({x: 2, y: 3})
    cases = [
        (a, sp.QQ[y, x]),
        (6 * a, sp.ZZ[x, y]),
        (6 * a, sp.GF(7)[x, y]),
        (a / (3 * y - 2 * x), sp.ZZ.frac_field(x, y)),
    ]
    cases += [(a / x, sp.ZZ.frac_field(x, y)), (numbers, sp.QQ), (6 * numbers, sp.ZZ), (6 * numbers, sp.GF(7))]
    for matrix, domain in cases:
        theirs = matrix.to_DM(domain)
        ours = Matrix(matrix, mod=domain.characteristic() or None)
        assert Matrix(theirs) == Matrix(theirs.to_dense()) == ours
        back = ours.to_domain_matrix()
        assert Matrix(back) == ours and back.to_list() == matrix.to_DM(back.domain).to_list()
    assert Matrix("[[sqrt(2), x]]").to_domain_matrix().to_Matrix() == sp.Matrix([[sp.sqrt(2), x]])


USES = [
    lambda m: m,
    lambda m: (m[0, 1], m[-1, -1], m[1], m[:, 0], m.shape),
    lambda m: (m[0, 0], m * m, m + m.T, m.det(), m.subs(x, 2), m.free_symbols),
    lambda m: (sp.eye(2) * m, sp.eye(2) + m, sp.eye(2) == m, sp.eye(2).row_join(m)),
    lambda m: (sp.Matrix(m), sp.ImmutableMatrix(m), sp.SparseMatrix(m), m.to_DM(), m.tolist()),
    lambda m: (str(m), sp.srepr(m), sp.latex(m), type(m), type(m.copy()._rep)),
    lambda m: pickle.loads(pickle.dumps(m)),
    copy.copy,
    copy.deepcopy,
    lambda m: (m.__setitem__((0, 0), y), m, ringmat.det(m)),
    lambda m: (m.row_del(0), m, ringmat.rank(m)),
    lambda m: (ringmat.det(m), ringmat.det(m, at={x: 2}), ringmat.mul(m, m), ringmat.charpoly(m, var=y)),
    lambda m: ringmat.mul(sp.Matrix([[sp.Symbol("x", positive=True), 1]]), m),
    lambda m: ringmat.mul(m, sp.Matrix([sp.Symbol("x", positive=True), 1])),
]


@pytest.mark.parametrize("use", USES)
def test_a_deferred_matrix_is_a_plain_one(use):
    a = sp.Matrix([[x + 1, 2], [x**2 / 3, 1 / (x - 1)]])
    assert use(ringmat.convert(a)) == use(a.copy())


def test_a_result_that_is_only_passed_on_builds_no_expressions(monkeypatch):
    a = sp.Matrix([[x, 1], [2, x]])
    monkeypatch.setattr("ringmat._deferred.Pending.matrix", None)
    inverse = ringmat.inverse(a)
    assert inverse.shape == (2, 2) and inverse[0, 1] == -1 / (x**2 - 2)
    assert Matrix(ringmat.inverse(inverse)) == Matrix(a)
    monkeypatch.undo()
    assert ringmat.det(ringmat.convert(5 * a, mod=7)) == 25 * x**2 - 15


@pytest.mark.parametrize("first", [2, y + 1, y**2 - 2, 1 / (y + 1)])
@pytest.mark.parametrize("name", ["hermite", "smith", "jordan", "smith_mcmillan", "det"])
def test_a_result_that_is_passed_on_has_the_ring_of_its_entries(name, first):
    def outcome(matrix):
        try:
            return str(getattr(ringmat, name)(matrix, factor=True))
        except ringmat.Error as error:
            return repr(error)

    # The product has neither x nor the root.
    product = ringmat.mul(sp.Matrix([[first, sp.sqrt(2) * x]]), sp.Matrix([1, 0]))
    assert outcome(product) == outcome(sp.Matrix([[first]]))
