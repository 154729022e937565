import pickle
from fractions import Fraction

import numpy as np
import pytest
import ringmat
import scipy.sparse as sps
import sympy as sp

# Just too large to be dense.
SIDE = 10_001


def path(side):
    return sps.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))


@pytest.mark.parametrize("kind", [sps.csr_array, sps.csc_matrix, sps.coo_array, sps.dok_array, sps.lil_matrix])
def test_every_layout_of_scipy_gives_what_the_dense_array_gives(kind):
    dense = np.array([[0, 2, 4], [1, 0, 1]])
    kernel = ringmat.kernel(kind(dense))
    assert isinstance(kernel, sps.csr_array) and kernel.dtype == np.int64
    assert kernel.toarray().tolist() == ringmat.kernel(dense).tolist()


def test_a_matrix_too_large_to_be_dense():
    a = path(SIDE)
    assert ringmat.det(a) == SIDE + 1
    assert ringmat.det(a, mod=7) == (SIDE + 1) % 7
    assert ringmat.smith(a, show="invariants") == [(1, SIDE - 1), (SIDE + 1, 1)]
    assert (ringmat.mul(a, a) != a @ a).nnz == 0
    with pytest.raises(ringmat.LimitError, match="every cell"):
        ringmat.inverse(a)


def test_what_scipy_cannot_hold_is_a_matrix_of_ours():
    solved = ringmat.solve(path(3), [[1], [0], [0]])
    assert solved.result.todok() == {(0, 0): Fraction(3, 4), (1, 0): Fraction(1, 2), (2, 0): Fraction(1, 4)}
    with pytest.raises(ringmat.InputError, match="64 bits"):
        solved.result.to_scipy()
    large = sps.csr_array([[2**62]])
    assert ringmat.mul(large, large).tolist() == [[2**124]]


def test_entries_at_one_position_are_added_as_scipy_adds_them():
    a = sps.coo_array(([1, 2, 0], ([0, 0, 1], [1, 1, 0])), shape=(2, 2))
    assert ringmat.Matrix(a).todok() == {(0, 1): 3}
    assert a.nnz == 3


@pytest.mark.parametrize("value", [0.5, 2.0**53, float("nan"), 1j])
def test_a_float_that_may_be_rounded_is_refused(value):
    with pytest.raises(ringmat.InputError, match="floating-point"):
        ringmat.rank(sps.csr_array([[value]]))


def test_a_huge_matrix_pickles_compares_and_shows():
    a = ringmat.Matrix(path(SIDE))
    again = pickle.loads(pickle.dumps(a))
    assert again == a == a.T and hash(again) == hash(a)
    assert repr(a) == "<ringmat.Matrix over Z, 10001×10001 with 30001 nonzero entries>"
    assert a._repr_latex_() is None
    assert ringmat.Matrix(a, mod=2).to_scipy().nnz == 2 * SIDE - 2
    with pytest.raises(ringmat.LimitError):
        a.tolist()
    factors = ringmat.verify(pickle.loads(pickle.dumps(ringmat.ldu(path(SIDE), thin=True))))
    assert factors.U.nnz == 2 * SIDE - 1


def test_equal_matrices_hash_alike_in_either_storage():
    a = path(200)
    assert hash(ringmat.Matrix(a)) == hash(ringmat.Matrix(a.toarray().astype(int)))
    assert ringmat.Matrix([[0, 5]]).format("text", sparse=True) == "1 2 M\n1 2 5\n0 0 0\n"


def test_a_sparse_matrix_of_sympy_gives_one_that_is_a_matrix_too():
    x = sp.Symbol("x", positive=True)
    a = sp.SparseMatrix(SIDE, SIDE, {(0, 1): x, (1, 0): 1 / (x + 1), (SIDE - 1, 5): sp.sqrt(2)})
    square = ringmat.mul(a, a)
    assert isinstance(square, sp.SparseMatrix) and isinstance(square, sp.Matrix)
    assert square.todok() == {(0, 0): x / (x + 1), (1, 1): x / (x + 1)}
    assert ringmat.rank(a, at={x: 0}) == 2
    small = ringmat.inverse(sp.SparseMatrix([[x, 1], [0, 1]]), factor=True)
    assert pickle.loads(pickle.dumps(small)) == small == sp.Matrix([[1 / x, -1 / x], [0, 1]])


def test_an_entry_without_a_residue_is_named_by_its_position():
    with pytest.raises(ringmat.InputError, match="8 10 1/3"):
        ringmat.rank(sp.SparseMatrix(200, 200, {(0, 0): 1, (7, 9): sp.Rational(1, 3)}), mod=3)
