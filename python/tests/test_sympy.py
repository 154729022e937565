"""Results beside SymPy's own."""

import random

import pytest
import ringmat
import sympy as sp
from sympy.matrices.normalforms import smith_normal_form
from sympy.polys.agca.extensions import FiniteExtension
from sympy.polys.matrices import DomainMatrix

x, y, z = sp.Symbol("x", positive=True), sp.Symbol("y", real=True), sp.Symbol("z")
RINGS = [[1], [sp.Rational(1, 2)], [1, x], [1 / x, y], [1, sp.I], [1, sp.sqrt(2)], [1, 1 / (x + 1)]]


def random_matrix(parts, rows, cols, seed=0):
    rng = random.Random(seed)
    return sp.Matrix(rows, cols, lambda *_: sum(rng.randint(-4, 4) * part for part in parts))


def same(a, b):
    return (sp.Matrix([a]) - sp.Matrix([b])).applyfunc(lambda e: sp.fraction(sp.together(e))[0].expand()).is_zero_matrix


@pytest.mark.parametrize("parts", RINGS, ids=str)
def test_square_matrices(parts):
    a, b, t = random_matrix(parts, 3, 3), random_matrix(parts, 3, 1, seed=1), sp.Symbol("t", integer=True)
    assert same(ringmat.det(a), a.det(method="berkowitz"))
    assert same(ringmat.adjugate(a), a.adjugate())
    assert same(ringmat.inverse(a) * a, sp.eye(3))
    assert same(ringmat.charpoly(a, var=t), (t * sp.eye(3) - a).det(method="berkowitz"))
    assert same(a * ringmat.solve(a, b).result, b)
    assert same(ringmat.mul(a, b), a * b)
    assert ringmat.convert(a) == a or same(ringmat.convert(a), a)


@pytest.mark.parametrize("parts", RINGS, ids=str)
def test_rank_deficient_matrices(parts):
    a = random_matrix(parts, 3, 2) * random_matrix([1], 2, 4, seed=2)
    f, g, e, p = ringmat.ldu(a), ringmat.bruhat(a), ringmat.etd(a), ringmat.lup(a)
    assert f.rank == ringmat.rank(a) == 2
    assert same(f.L * f.D * f.U, a) and same(g.V * g.w * g.U, a) and same(e.P * e.L * e.D * e.U * e.Q, a)
    assert same(p.P * a, p.L * p.U)
    assert same(a * ringmat.kernel(a), sp.zeros(3, 2))


def test_rational_results_are_identical_to_sympys():
    a, b = random_matrix([1], 4, 2) * random_matrix([1], 2, 3, seed=1), random_matrix([1], 4, 1, seed=2)
    assert ringmat.pinv(a) == a.pinv()
    assert ringmat.lstsq(a, b) == a.pinv() * b
    assert ringmat.echelon(a, show="form") == a.rref()[0] * ringmat.ldu(a).minors[-1]
    assert ringmat.smith(a).form == abs(smith_normal_form(a, domain=sp.ZZ))
    f = ringmat.ldlt(gram := a.T * a + sp.eye(3))
    assert (f.L, f.D) == gram.LDLdecomposition() and f.positive_definite
    h = ringmat.hermite(a)
    assert h.transform * a == h.form


@pytest.mark.parametrize("root", [1, sp.sqrt(3) * sp.I])
def test_polynomials_come_back_in_sympys_canonical_form(root):
    a = random_matrix([1, x, y / 3, x * y**2, 1 / x, root * x], 2, 2)
    assert ringmat.det(a) == a.det(method="berkowitz").expand()


def test_loops():
    m = sp.Matrix([[1 + z, 1 / z + 2], [z, 2]])
    f = ringmat.birkhoff(m)
    assert f.indices == [0, 0] and same(f.minus * f.middle * f.plus, m) and ringmat.det(m) == 1
    jumping = sp.Matrix([[z, x], [0, 1 / z]])
    assert ringmat.birkhoff(jumping, var=z).assumes == [x]
    assert ringmat.birkhoff(jumping, at={x: 0}, show="indices") == [1, -1]
    g = ringmat.wiener_hopf(sp.Matrix([[z**2 - 3 * z + 1]]), digits=40)
    assert not g.exact and g.proved and abs(g.plus[0].subs(z, 0) + (3 + sp.sqrt(5)) / 2).evalf(60) < 1e-39
    p = ringmat.popov(m * z, shift=[0, 3])
    assert same(p.transform * m * z, p.form)


def test_symbols_keep_their_identity():
    symbols = [sp.Symbol("x"), x, sp.Dummy("x"), sp.Symbol("I"), sp.Symbol(r"\alpha'"), sp.Symbol("i"), sp.Symbol("t")]
    assert ringmat.det(sp.diag(*symbols, sp.I)) == sp.prod(symbols) * sp.I
    assert ringmat.det(sp.diag(*symbols), at={x: y + 1}) == sp.prod(symbols).subs(x, y + 1).expand()
    assert ringmat.det([[x, 1], [1, "2"]]) == 2 * x - 1


@pytest.mark.parametrize("domain", [sp.ZZ[x], sp.QQ[y, x], sp.QQ.frac_field(x), sp.GF(7)[x]], ids=str)
def test_domain_matrices(domain):
    a = DomainMatrix.from_Matrix(random_matrix([1, x], 3, 3)).convert_to(domain)
    assert domain.from_sympy(ringmat.det(a)) == a.det()


@pytest.mark.parametrize("entry", [sp.log(x), sp.cbrt(x), sp.sin(1), x**y, sp.pi, sp.oo, x / 2.0], ids=str)
def test_what_cannot_be_decided_is_refused(entry):
    with pytest.raises(ringmat.InputError, match="hint"):
        ringmat.rank(sp.Matrix([[entry]]))


def test_elements_of_finite_rings_keep_their_modulus():
    field = sp.GF(7)
    ring, t = sp.ring("t", field)
    for one in (field(1), ring(1), sp.Poly(1, z, modulus=7), DomainMatrix([[field(1)]], (1, 1), field)[0, 0]):
        assert ringmat.rank([[one, 2], [4, 1]]) == 1
    assert ringmat.convert([[3 * t + 5]], at={t: 2}).tolist() == [[4]]
    with pytest.raises(ringmat.InputError, match="modulo 5 and modulo 7"):
        ringmat.rank([[field(1), sp.GF(5)(1)]])


def test_rings_whose_relations_would_be_lost_are_refused():
    a, b = sp.symbols("a b", commutative=False)
    with pytest.raises(ringmat.InputError, match="not commutative"):
        ringmat.det(sp.Matrix([[a * b - b * a]]))
    quotient = FiniteExtension(sp.Poly(z**2 + 1, z, domain=sp.QQ))
    for value in (DomainMatrix([[quotient.generator]], (1, 1), quotient), [[quotient.generator]]):
        with pytest.raises(ringmat.InputError, match="not supported"):
            ringmat.det(value)
    with pytest.raises(ringmat.InputError, match="no variable"):
        ringmat.det(sp.Matrix([[z**2]]), at={z**2: 1})


def test_indexed_names_and_unknown_functions_are_variables():
    g, m, n = sp.IndexedBase("g"), sp.Function("m"), sp.Symbol("n")
    a = sp.Matrix([[g[0, 1], m(z)], [sp.Symbol("a_{n-1}"), g[n + 1] * sp.MatrixSymbol("B", 2, 2)[0, 1]]])
    assert ringmat.det(a) == a.det().expand()
    assert ringmat.Matrix(a).ring == "Z[B[0,1], a[n-1], g[0,1], g[n+1], m(z)]"
    assert ringmat.det(a, at={g[0, 1]: 0, m(z): 1}) == -a[1, 0]
