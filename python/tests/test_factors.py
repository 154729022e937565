import pickle
from fractions import Fraction

import ringmat
import sympy as sp

x, y = sp.symbols("x y")


def test_sympy_results_stay_products():
    a = sp.Matrix([[x, y], [y, x]])
    assert ringmat.det(a, factor=True) == (x - y) * (x + y)
    assert ringmat.inverse(a, factor=True)[0, 0] == x / ((x - y) * (x + y))
    assert ringmat.convert(sp.Matrix([[2 * x + 2]]), factor=True)[0, 0].args == (2, x + 1)
    assert ringmat.ldu(a, factor=True).minors == [x, (x - y) * (x + y)]


def test_other_results_show_their_factors_and_equal_the_expanded_ones():
    assert ringmat.charpoly([[0, 1], [1, 0]], factor=True) == "(t + 1)*(t - 1)"
    assert ringmat.det("[[x, 1], [x, 1]]", factor=True) == 0
    expanded = ringmat.Matrix("[[x^2 - 1, 1/2]]")
    factored = ringmat.convert(expanded, factor=True)
    assert factored.tolist() == [["(x + 1)*(x - 1)", Fraction(1, 2)]]
    assert str(factored) == "[[(x + 1)*(x - 1), 1/2]]"
    assert factored.to_sympy(x)[0, 0] == (x + 1) * (x - 1)
    assert factored == expanded and hash(factored) == hash(expanded)
    assert pickle.loads(pickle.dumps(factored)) == expanded


def test_jordan():
    a = sp.Matrix([[3, 1, 0], [-1, 1, 0], [0, 0, 2]])
    found = ringmat.jordan(a)
    assert (found.blocks, found.eigenvalues, found.polynomials) == ([[2, 1]], [2], [sp.Symbol("t") - 2])
    assert a * found.transform == found.transform * found.form
    assert ringmat.verify(pickle.loads(pickle.dumps(found))).blocks == [[2, 1]]
    assert ringmat.jordan(sp.Matrix([[0, -1], [1, 0]]), split=True, show="form") == sp.diag(sp.I, -sp.I)
    assert ringmat.jordan(sp.Matrix([[1, x], [0, 1]])).assumes == [x]
