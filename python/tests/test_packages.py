"""Matrices and elements of NumPy, galois, python-flint and Sage."""

import pytest
import ringmat
from ringmat import Matrix

ROWS = [[0, 2], [3, 1]]


def test_numpy():
    np = pytest.importorskip("numpy")
    assert ringmat.det(np.array([[2**64 - 1, 0], [0, 2]], dtype=np.uint64)) == 2**65 - 2
    assert Matrix(np.zeros((0, 3), dtype=int)).shape == (0, 3)
    assert np.eye(2, dtype=int) @ Matrix(ROWS) == Matrix(ROWS)
    with pytest.raises(ringmat.InputError, match="floating-point"):
        ringmat.det(np.eye(2))


def test_galois():
    galois = pytest.importorskip("galois")
    a = galois.GF(5, compile="python-calculate")(ROWS)
    for value in (a, list(a), [list(row) for row in a]):
        assert Matrix(value) == Matrix(ROWS, mod=5)
    assert Matrix(galois.GF(4, compile="python-calculate")([[1, 3]])) == Matrix("[[1, a^2]]", mod=2, where="a^2+a+1")


def test_flint():
    flint = pytest.importorskip("flint")
    assert Matrix(flint.fmpz_mat(ROWS)) == Matrix(ROWS)
    assert Matrix(flint.fmpq_mat(ROWS).inv()) == ringmat.inverse(ROWS)
    assert Matrix(flint.nmod_mat(ROWS, 5)) == Matrix(ROWS, mod=5)
    for three in (flint.nmod(3, 5), flint.fmpz_mod_ctx(5)(3), flint.nmod_poly([3], 5), flint.fmpz_mod_poly_ctx(5)([3])):
        assert Matrix([[0, 7], [three, 1]]) == Matrix(ROWS, mod=5)
    u, v = flint.fmpq_mpoly_ctx.get(("u", "v")).gens()
    assert ringmat.convert([[u * v / 2, flint.fmpz_poly([1, 2])]], at={"v": 4}) == Matrix("[[2u, 2x + 1]]")
    with pytest.raises(ringmat.InputError, match="not supported"):
        Matrix([[flint.fq_default_ctx(5, 2).gen()]])


@pytest.fixture
def sage():
    pytest.importorskip("passagemath_flint")
    return pytest.importorskip("passagemath_modules")


def test_sage(sage):
    from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

    (x, y), z = sage.QQ["x", "y"].gens(), LaurentPolynomialRing(sage.ZZ, "z").gen()
    assert Matrix(sage.matrix(sage.ZZ, ROWS)) == Matrix(ROWS)
    assert Matrix(sage.matrix(sage.GF(5)["t"], [[[1, 2]]])) == Matrix("[[2t + 1]]", mod=5)
    assert Matrix(sage.matrix([[x / 2, (x - y) / (x + 1)]])) == Matrix("[[x/2, (x - y)/(x + 1)]]")
    assert Matrix(sage.matrix([[z**-2 + 3]])) == Matrix("[[z^-2 + 3]]")
    for ring in (sage.RDF, sage.QQ["t"].quotient([0, 0, 1])):
        with pytest.raises(ringmat.InputError):
            Matrix(sage.matrix(ring, ROWS))


def test_sage_elements_keep_their_modulus(sage):
    a = sage.matrix(sage.GF(5), ROWS)
    for value in (a.rows(), [list(row) for row in a]):
        assert Matrix(value) == Matrix(ROWS, mod=5)
    t = sage.GF(5)["t"].gen()
    assert Matrix([[1 / t, 7]]) == Matrix("[[1/t, 2]]", mod=5)


def test_a_sage_generator_names_its_variable(sage):
    z, c = sage.QQ["z", "c"].gens()
    a = sage.matrix([[z, c], [0, 1 / z]])
    assert ringmat.det(sage.matrix([[z + c]]), at={z: 1, c: 2}) == 3
    assert ringmat.birkhoff(a, var=z, at={c: 0}, show="indices") == [1, -1]


def test_sage_rings_that_only_look_like_polynomials_are_refused(sage):
    from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing

    base = sage.QQ["t"]
    for ring in (OrePolynomialRing(base, base.derivation(), "d"), sage.MatrixSpace(sage.QQ, 2)["x"]):
        with pytest.raises(ringmat.InputError, match="not commutative"):
            Matrix([[ring.gen()]])
    with pytest.raises(ringmat.InputError, match="not supported"):
        Matrix([[base.quotient(base.gen() ** 2).gen()]])
