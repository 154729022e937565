"""Lists and text, `ringmat.Matrix`, errors, threads and signals, and the manual."""

import doctest
import json
import multiprocessing
import pickle
import random
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import pytest
import ringmat
from ringmat import Matrix

ROWS = [[0, 2], [3, 1]]


@pytest.mark.parametrize(("page", "examples"), [("docs/python.md", 10), ("docs/clusters.md", 3), ("README.md", 2)])
def test_the_manual(page, examples):
    outcome = doctest.testfile(str(Path(__file__).parents[2] / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted > examples and not outcome.failed


def test_lists_and_text():
    assert Matrix([[Fraction(1, 2), "x^2"], [True, "0.1"]]).tolist() == [[Fraction(1, 2), "x^2"], [1, Fraction(1, 10)]]
    assert Matrix("{{0, 2}, {3, 1}}") == Matrix(ROWS) != Matrix(ROWS, mod=5)
    assert ringmat.det(Matrix(ROWS), mod=5) == 4 and ringmat.det([]) == 1
    assert ringmat.det([["a", 1], [1, "a"]], at={"a": Fraction(1, 2)}) == Fraction(-3, 4)
    with pytest.warns(UserWarning, match="imaginary"):
        assert ringmat.det("[[i^2]]") == -1


def test_notes_are_warnings_at_the_callers_line():
    calls = [
        ("imaginary", lambda: Matrix([["i"]])),
        ("no variable `y`", lambda: ringmat.det([["x"]], at={"y": 1})),
        ("look rounded", lambda: ringmat.rank([["0.333333333333333"]])),
        ("header row", lambda: Matrix("a,b\n1,2", dialect="csv")),
    ]
    for words, call in calls:
        with pytest.warns(UserWarning, match=words) as caught:
            call()
        assert caught[0].filename == __file__


def test_files_and_dialects():
    samples = Path(__file__).parents[2] / "tests/systems/samples"
    assert Matrix(samples / "scipy-complex-plain.mat", name="A") == ringmat.convert(samples / "numpy-complex-save.npy")
    with pytest.warns(UserWarning, match="joined as blocks"):
        assert Matrix("[[1, 2], [3, 4]]", dialect="matlab").shape == (1, 4)
    with pytest.raises(ringmat.InputError, match="dialect"):
        Matrix("[[1 2] [3 4]]")


def test_integers_of_any_size():
    huge = -(7**50_000)
    assert ringmat.det([[huge, 0], ["0", Fraction(1, huge + 1)]]) == Fraction(huge, huge + 1)
    assert ringmat.det([[huge]]) == huge


@pytest.mark.parametrize(
    "a",
    [
        Matrix("[[x/2, I], [1/(y + 1), 0]]"),
        Matrix(ROWS, mod=7),
        Matrix("Matrix(0, 2, [])"),
        Matrix("[[i, m(t), g[0, 1], y'']]", symbols=["i", "m"]),
    ],
)
def test_matrices_pickle_and_print(a):
    assert pickle.loads(pickle.dumps(a)) == a == eval(repr(a)) == a.T.T
    assert hash(a) == hash(a.T.T) and a._repr_latex_().startswith(r"$\begin{pmatrix}")


def test_results():
    f = ringmat.ldu(ROWS)
    assert f.L @ f.D @ f.U == Matrix(ROWS)
    assert pickle.loads(pickle.dumps(f)).U == ringmat.verify(f.format("json")).U == f.U
    assert r"U &= \begin{pmatrix}" in f._repr_latex_() and "minors" in dir(f) and not hasattr(f, "V")
    with pytest.raises(ringmat.VerificationError):
        ringmat.verify(f.format("json").replace("1/18", "1/19"))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ringmat.inverse([[1, 2], [2, 4]]), ringmat.SingularError, "rank 1"),
        (lambda: ringmat.solve([[1], [1]], [[1], [2]]), ringmat.InconsistentError, "equation 2"),
        (lambda: ringmat.birkhoff("[[z + 2]]"), ringmat.NoResultError, "z \\+ 2"),
        (lambda: ringmat.det([[1, 2]]), ringmat.ShapeError, "1×2"),
        (lambda: ringmat.det([[1, 2], [3]]), ringmat.ShapeError, "row 2"),
        (lambda: ringmat.det([1, 2]), ringmat.ShapeError, "list of rows"),
        (lambda: ringmat.popov(ROWS), ringmat.UnsupportedError, "hermite"),
        (lambda: ringmat.det([[0.1]]), ringmat.InputError, "Fraction"),
        (lambda: ringmat.det([["__import__('os')"]]), ringmat.InputError, "row 1 and column 1"),
        (lambda: ringmat.rank(ROWS, mod=6), ringmat.InputError, "prime"),
        (lambda: ringmat.det(ROWS, mod=-7), ringmat.InputError, "from 2 up"),
        (lambda: ringmat.det("[[9^9^9]]"), ringmat.LimitError, "64 MiB"),
        (lambda: ringmat.det(ROWS, thin=True), TypeError, "thin"),
    ],
)
def test_errors(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
def test_another_thread_runs_and_ctrl_c_interrupts():
    rng = random.Random(1)
    endless = Matrix([[f"x{rng.randrange(40)} + y{rng.randrange(40)}" for _ in range(12)] for _ in range(12)])
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ringmat.ldu(endless, threads=1)
    assert ringmat.det(ROWS) == -6


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
def test_ctrl_c_stops_a_check():
    rng = random.Random(1)
    # The check of this determinant takes many seconds.
    a = Matrix([[rng.getrandbits(2000) for _ in range(200)] for _ in range(200)])
    saved = json.loads(a.format("json")) | {"operation": "det", "value": "1"}
    del saved["result"]
    result = ringmat.Result(json.dumps(saved))
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ringmat.verify(result)
    assert ringmat.det(ROWS) == -6


def use_everything():
    a = Matrix([[f"{i}*x + {j}" for j in range(130)] for i in range(130)])
    b = Matrix([[i * j + (i == j) for j in range(130)] for i in range(130)])
    factors = ringmat.ldu(b)
    return a == a.T.T, a == b, a.ring, len(a.tolist()), factors.ring, factors.L.shape, len(repr(a)) > 0


@pytest.mark.skipif(sys.platform != "linux", reason="it needs fork")
def test_a_forked_process_can_do_all_that_its_parent_did():
    expected = use_everything()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(use_everything).get(300) == expected


def test_the_names_load_at_their_first_use():
    script = "import ringmat; print('ldu' in dir(ringmat)); from ringmat import *; print(det([[2]]), Matrix.__name__)"
    assert (
        subprocess.run([sys.executable, "-I", "-c", script], capture_output=True, text=True).stdout
        == "True\n2 Matrix\n"
    )


def test_no_other_package_is_imported():
    script = "import ringmat, sys; ringmat.ldu([[1]]).L.tolist(); print({'sympy', 'numpy', 'flint'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-I", "-c", script], capture_output=True, text=True).stdout == "set()\n"
