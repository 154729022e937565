"""Helpers for the tests of clusters and of the command."""

import os
import random
import subprocess
import sysconfig
import time
from pathlib import Path

import pytest

SCRIPTS = Path(sysconfig.get_path("scripts"))


@pytest.fixture(scope="session")
def polynomials():
    """The text of a random square matrix of polynomials."""

    def text(size, degree, seed=1, bits=8):
        rng = random.Random(seed)

        def entry():
            return " + ".join(f"({rng.getrandbits(bits) - 2 ** (bits - 1)})*x^{k}" for k in range(degree + 1))

        return "[" + ",\n".join("[" + ", ".join(entry() for _ in range(size)) + "]" for _ in range(size)) + "]"

    return text


@pytest.fixture
def shell(tmp_path):
    """Starts a program of this environment, in a folder of the test's own."""
    started = []

    def start(*words, **environment):
        environment = os.environ | {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"} | environment
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        started.append(subprocess.Popen([*map(str, words)], cwd=tmp_path, env=environment, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.005)

    return wait
