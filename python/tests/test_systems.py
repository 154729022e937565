"""Spectra, transfer matrices and filter banks, from SymPy, python-control and scipy.signal."""

import math
import pickle
import warnings

import control
import pytest
import ringmat
import scipy.signal
import sympy
from sympy.abc import a, s, z


def test_a_planted_spectral_factor_comes_back_in_sympy():
    w = sympy.Matrix([[s + 1, 2], [0, s + 3]])
    sigma = sympy.Matrix([[2, 1], [1, -1]])
    found = ringmat.spectral(w * sigma * w.T.subs(s, -s), contour="axis", verify=True)
    assert (found.W, found.Sigma, found.exact) == (w, sigma, True)


def test_lifting_gives_a_list_of_matrices_that_survives_pickling():
    steps = [sympy.Matrix([[1, -(1 + 1 / z) / 2], [0, 1]]), sympy.Matrix([[1, 0], [(1 + z) / 4, 1]])]
    found = pickle.loads(pickle.dumps(ringmat.lifting(math.prod(steps))))
    assert found.factors == [*(step.expand() for step in steps), sympy.eye(2)]
    assert found._repr_latex_().count(r"\begin{pmatrix}") == 3


def test_a_tolerance_may_be_a_float_and_takes_the_note_away():
    haar = "[[0.7071067811865476, 0.7071067811865476], [0.7071067811865476, -0.7071067811865476]]"
    with pytest.warns(UserWarning, match="look rounded"):
        ringmat.lifting(haar)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert not ringmat.lifting(haar, tolerance=1e-9).exact


def test_equations_in_the_ring_and_forms_with_parameters():
    assert ringmat.solve([[s + 1, s + 2]], [[1]], in_ring=True, show="result") == sympy.Matrix([-1, 1])
    with pytest.raises(ringmat.InconsistentError, match="multiplied by 2"):
        ringmat.solve([[4, 6]], [[1]], in_ring=True)
    found = ringmat.smith([[a * s + 1]], var=s)
    assert (found.form, found.assumes, found.ring) == (sympy.Matrix([s + 1 / a]), [a], "Q(a)[s]")


STATE_SPACE = [[0, 1], [-2, -3]], [[0], [1]], [[0.1, 1]], [[0]]


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        (control.tf([1, 0.1], [1, 3, 2]), "[[(s + 0.1)/(s^2 + 3*s + 2)]]"),
        (control.tf([[[1], [2, 0]]], [[[1, 1], [1, -0.5]]], dt=True), "[[1/(z + 1), 2*z/(z - 0.5)]]"),
        (control.ss(*STATE_SPACE), "[[(s + 0.1)/(s^2 + 3*s + 2)]]"),
        (control.ss([], [], [], [[1.5, 2]]), "[[1.5, 2]]"),
        ([[control.tf([1], [1, 1]), 3]], "[[1/(s + 1), 3]]"),
        (scipy.signal.lti([1, 0.1], [1, 3, 2]), "[[(s + 0.1)/(s^2 + 3*s + 2)]]"),
        (scipy.signal.lti([[1, 1], [1, 2]], [1, 3]), "[[(s + 1)/(s + 3)], [(s + 2)/(s + 3)]]"),
        (scipy.signal.lti([0.1], [-1 + 1j, -1 - 1j], 2), "[[(2*s - 0.2)/(s^2 + 2*s + 2)]]"),
        (scipy.signal.dlti(*STATE_SPACE), "[[(z + 0.1)/(z^2 + 3*z + 2)]]"),
    ],
)
def test_a_system_is_its_transfer_matrix(system, expected):
    assert ringmat.Matrix(system) == ringmat.Matrix(expected)


def test_rounded_systems_get_a_note():
    for system in [control.tf([1], [1, 1 / 3]), control.ss([[-1 / 3]], [[1]], [[1]], [[0]])]:
        with pytest.warns(UserWarning, match="look rounded"):
            assert ringmat.smith_mcmillan(system).degree == 1


def test_a_system_that_is_no_entry_or_not_finite_is_refused():
    with pytest.raises(ringmat.ShapeError, match="one input"):
        ringmat.coprime([[control.tf([[[1], [2]]], [[[1, 1], [1, 2]]])]])
    with pytest.raises(ringmat.InputError, match="inf"):
        ringmat.coprime(control.tf([math.inf], [1, 1]))
