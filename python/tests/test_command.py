"""The command that the wheel installs, alone and under MPI."""

import importlib.util
import json
import signal
import sys
from pathlib import Path

import pytest
import ringmat

ROOT = Path(__file__).parents[2]
needs_mpi = pytest.mark.skipif(importlib.util.find_spec("mpi4py") is None, reason="it needs mpi4py")


def outcome(process, text=""):
    return *process.communicate(text, timeout=300), process.returncode


def test_output_and_exit_codes(shell):
    assert outcome(shell("ringmat", "det", "-"), "[[x, 1], [1, x]]") == ("x^2 - 1\n", "", 0)
    assert outcome(shell(sys.executable, "-m", "ringmat", "--version")) == (f"ringmat {ringmat.__version__}\n", "", 0)
    for words, text, code in [(["inverse", "-"], "[[0]]", 1), (["det"], "", 2), (["det", "-"], "[[9^9^9]]", 3)]:
        out, err, found = outcome(shell("ringmat", *words), text)
        assert (out, found) == ("", code) and err.startswith("error: ")


def test_a_large_file_and_a_name_that_is_no_unicode(shell, tmp_path):
    name = "a\udcff.txt" if sys.platform == "linux" else "a.txt"
    (tmp_path / name).write_text("[[2," + " " * 50_000 + "0], [0, 3]]")
    assert outcome(shell("ringmat", "det", name)) == ("6\n", "", 0)


def test_a_plain_command_imports_no_cluster(shell):
    _, imports, _ = outcome(shell("ringmat", "det", "-", PYTHONPROFILEIMPORTTIME="1"), "[[1]]")
    assert "ringmat._native" in imports and not any(name in imports for name in ("distributed", "mpi4py", "_interface"))


def test_a_killed_run_resumes(shell, tmp_path, polynomials, wait_until):
    (tmp_path / "a.txt").write_text(polynomials(24, 6))
    words = "ringmat", "det", "a.txt", "--checkpoint", "kept", "--timings"
    first = shell(*words, "--threads", 1)
    wait_until(lambda: any(not file.suffix for file in tmp_path.glob("kept/*/*")))
    first.send_signal(signal.SIGKILL)
    first.wait()
    out, err, code = outcome(shell(*words))
    assert (out, code) == (ringmat.det(tmp_path / "a.txt") + "\n", 0)
    assert "images from the checkpoint" in err and "note" not in err


@needs_mpi
def test_under_mpiexec(shell, tmp_path, polynomials):
    (tmp_path / "a.txt").write_text(polynomials(10, 3))
    out, err, code = outcome(shell("mpiexec", "-n", 3, "ringmat", "ldu", "a.txt", "--format", "json", "--timings"))
    assert json.loads(out) == json.loads(ringmat.ldu(tmp_path / "a.txt").format("json"))
    assert code == 0 and "images on workers" in err
    out, err, code = outcome(shell("mpiexec", "-n", 2, "ringmat", "det", "absent.txt"))
    assert (out, code, err.count("error: ")) == ("", 2, 1)


@needs_mpi
def test_ranks_with_commands_of_their_own(shell, tmp_path):
    for number in (1, 2):
        (tmp_path / f"{number}.txt").write_text(f"[[{number}]]")
    first, second = (["-n", 1, "ringmat", "det", name] for name in ("1.txt", "2.txt"))
    assert sorted(outcome(shell("mpiexec", *first, ":", *second))[0].split()) == ["1", "2"]
    assert outcome(shell("mpiexec", "-n", 2, "ringmat", "det", "2.txt", "--cluster", "none"))[0].split() == ["2", "2"]


@needs_mpi
def test_an_mpi_pool(shell, tmp_path, polynomials):
    (tmp_path / "pool.py").write_text(
        "import ringmat\n"
        "from mpi4py.futures import MPIPoolExecutor\n"
        "if __name__ == '__main__':\n"
        "    with MPIPoolExecutor() as pool:\n"
        f"        print(ringmat.det({polynomials(10, 3)!r}, executor=pool))\n"
    )
    out, _, code = outcome(shell("mpiexec", "-n", 3, sys.executable, "-m", "mpi4py.futures", "pool.py"))
    assert (out, code) == (ringmat.det(polynomials(10, 3)) + "\n", 0)


def test_both_ways_to_install_describe_one_package():
    tomllib = pytest.importorskip("tomllib")
    root, inner = (tomllib.loads((folder / "pyproject.toml").read_text()) for folder in (ROOT, ROOT / "python"))
    assert root["build-system"] == inner["build-system"]
    assert root["project"].keys() - inner["project"].keys() == {"readme", "license-files"}
    assert inner["project"].items() <= root["project"].items()
