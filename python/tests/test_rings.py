"""Finite fields, Z/N, number fields and functions, to and from other packages."""

import pickle

import pytest
import ringmat
import sympy as sp

x, y = sp.symbols("x y")


def test_a_modulus_has_any_size():
    p = 2**255 - 19
    assert ringmat.inverse([[2]], mod=p).tolist() == [[(p + 1) // 2]]
    assert ringmat.inverse([[3, 3], [2, 5]], mod=26).tolist() == [[15, 17], [20, 9]]
    with pytest.raises(ringmat.InputError, match="not prime"):
        ringmat.ldu([[1]], mod=26)


@pytest.mark.parametrize("options", [{"where": "a^3 = 2"}, {"mod": 2, "where": ["a^2 + a + 1"]}, {"mod": 2**70}])
def test_a_matrix_keeps_its_ring(options):
    a = ringmat.Matrix([["a^4", -1]], **options)
    for copy in (
        pickle.loads(pickle.dumps(a)),
        eval(repr(a)),
        ringmat.Matrix(a, symbols=["b"], mod=options.get("mod")),
    ):
        assert copy == a and copy.ring == a.ring


def test_functions_come_back_in_the_callers_symbols():
    t = sp.Symbol("t", real=True)
    rotation = sp.Matrix([[sp.cos(t), -sp.sin(t)], [sp.sin(t), sp.cos(t)]])
    assert ringmat.inverse(rotation) == rotation.T
    assert ringmat.rank(sp.Matrix([[sp.sin(2 * x), 2 * sp.cos(x)], [sp.sin(x), 1]])) == 1


@pytest.mark.parametrize(
    "value",
    [
        sp.cbrt(2) + sp.sqrt(3),
        sp.cbrt(-2) + 1,
        sp.cos(sp.pi / 7) + x,
        sp.sqrt(1 + sp.sqrt(2)) + 1,
        sp.CRootOf(x**3 - x - 1, 1) + y,
        sp.AlgebraicNumber(sp.sqrt(2), [1, 3]),
        sp.cot(x) + sp.exp(-y / 2),
        sp.sqrt(x**2 + 1) + 1 / sp.cosh(y),
    ],
)
def test_an_inverse_has_the_value_that_it_should(value):
    inverse = ringmat.inverse(sp.Matrix([[value]]))[0, 0]
    assert abs(complex((inverse * value).subs({x: 0.3, y: 0.7}).evalf()) - 1) < 1e-9


def test_galois_arrays_go_both_ways():
    galois, numpy = pytest.importorskip("galois"), pytest.importorskip("numpy")
    field = galois.GF(2**4, irreducible_poly="x^4 + x^3 + 1", compile="python-calculate")
    a = field([[2, 3], [9, 14]])
    inverse = ringmat.inverse(a)
    assert numpy.array_equal(inverse.to_galois(field), numpy.linalg.inv(a))
    with pytest.raises(ringmat.InputError, match="no array"):
        inverse.to_galois(galois.GF(2**4, compile="python-calculate"))


def sage_rings():
    pytest.importorskip("passagemath_flint")
    pytest.importorskip("passagemath_pari")
    sage = pytest.importorskip("passagemath_modules")
    from sage.rings.number_field.number_field import NumberField

    t = sage.QQ["t"].gen()
    cubic = NumberField(t**3 - 2, "c")
    tower = cubic.extension(cubic["t"].gen() ** 2 - cubic.gen() - 1, "d")
    return sage, [sage.GF(3**4, "g"), cubic, tower, sage.GF(4, "g")["z"].fraction_field()]


def test_fields_of_sage_go_both_ways():
    sage, rings = sage_rings()
    for ring in rings:
        a = sage.matrix(ring, [[ring.gen(), 1], [ring.base_ring().gen(), ring.gen() ** 5]])
        assert ringmat.inverse(a).to_sage(ring) * a == 1
    with pytest.raises(ringmat.InputError):
        ringmat.Matrix([["c"]], where="c^3 = 3").to_sage(rings[1])
