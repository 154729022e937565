"""A real Dask cluster on loopback, from Python and from the shell."""

import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import ringmat
from ringmat import Matrix

distributed = pytest.importorskip("distributed")


def local_cluster(workers):
    nowhere = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=nowhere, dashboard_address=None
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, distributed.Client(cluster) as client:
        yield client


def hold_batches(gate, passing=0):
    """On a worker: lets so many batches through, and holds the others until the file `gate` exists."""
    from ringmat import _batches

    prepared = vars(_batches).setdefault("unheld", _batches.prepared)
    seen = []

    def held(*arguments):
        seen.append(None)
        while len(seen) > passing and not os.path.exists(gate):
            open(f"{gate}.{os.getpid()}", "w").close()
            time.sleep(0.01)
        return prepared(*arguments)

    _batches.prepared = held


@pytest.fixture
def gate(tmp_path):
    yield tmp_path / "gate"
    (tmp_path / "gate").touch()


def test_results_are_the_local_ones(client, polynomials):
    a = Matrix(polynomials(10, 3))
    assert ringmat.ldu(a, executor=client.get_executor()).U == ringmat.ldu(a).U
    assert ringmat.det(a, mod=101, executor=client) == ringmat.det(a, mod=101)


def test_a_killed_worker_costs_only_its_batches(client, polynomials, gate, wait_until):
    a = Matrix(polynomials(8, 3, bits=600))
    client.run(hold_batches, str(gate), 2)
    with ThreadPoolExecutor(1) as caller:
        result = caller.submit(ringmat.det, a, executor=client.get_executor())
        wait_until(lambda: len([*gate.parent.glob("gate.*")]) == 2)
        os.kill(int(next(gate.parent.glob("gate.*")).suffix[1:]), signal.SIGKILL)
        gate.touch()
        assert result.result() == ringmat.det(a)
    client.wait_for_workers(2)


def test_the_command(client, shell, polynomials):
    text = polynomials(10, 3)
    address = client.scheduler.address
    out, err = shell("ringmat", "det", "-", "--cluster", address, "--timings").communicate(text)
    assert out == ringmat.det(text) + "\n" and "method: images on workers" in err


def test_ctrl_c_takes_the_batches_off_the_scheduler(client, shell, polynomials, gate, wait_until, tmp_path):
    (tmp_path / "a.txt").write_text(polynomials(10, 3))
    client.run(hold_batches, str(gate))
    command = shell("ringmat", "det", "a.txt", "--cluster", client.scheduler.address)
    wait_until(lambda: any(tmp_path.glob("gate.*")))
    command.send_signal(signal.SIGINT)
    assert command.communicate() == ("", "") and command.returncode == 130
    wait_until(lambda: not client.cluster.scheduler.tasks)


def test_an_unreachable_scheduler(shell):
    # The port is ours, and nothing listens on it.
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        command = shell("ringmat", "det", "-", "--cluster", address, DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT="1s")
        out, err = command.communicate("[[1]]")
    assert (out, command.returncode) == ("", 2) and err.startswith(f"error: no Dask scheduler answers at {address}")


def test_a_port_that_accepts_and_stays_silent(shell):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        command = shell("ringmat", "det", "-", "--cluster", address, DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT="1s")
        out, err = command.communicate("[[1]]", timeout=120)
    assert (out, command.returncode) == ("", 2) and "no Dask scheduler answers" in err


def test_a_worker_with_a_release_that_has_no_batches(shell, polynomials, tmp_path):
    (tmp_path / "older/ringmat").mkdir(parents=True)
    (tmp_path / "older/ringmat/__init__.py").touch()
    with local_cluster(0) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        options = "--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        shell("dask", "worker", cluster.scheduler_address, *options, PYTHONPATH=str(tmp_path / "older"))
        client.wait_for_workers(1)
        with pytest.raises(ringmat.ClusterError, match=f"every worker needs ringmat {ringmat.__version__}"):
            ringmat.det(polynomials(10, 3), executor=client.get_executor())


def test_an_address_that_is_none(shell):
    command = shell("ringmat", "det", "-", "--cluster", "nonsense://")
    out, err = command.communicate("[[1]]")
    assert (out, command.returncode) == ("", 2) and "nonsense" in err and "Traceback" not in err


def test_a_scheduler_without_workers_that_is_then_lost(shell, polynomials, tmp_path):
    (tmp_path / "a.txt").write_text(polynomials(10, 3))
    with local_cluster(0) as cluster:
        address = cluster.scheduler_address
        command = shell("ringmat", "det", "a.txt", "--cluster", address, DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT="3s")
        assert "has no workers" in command.stderr.readline()
    out, err = command.communicate()
    assert (out, command.returncode) == ("", 2) and "scheduler" in err and "Traceback" not in err
