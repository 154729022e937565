"""`executor=`, `checkpoint=` and `progress=`, with the executors of the standard library."""

import io
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
import ringmat
from ringmat import Matrix, _batches, _native

LOOP = "[[1 + z, z^-1 + 2], [z, 2]]"


class Counting(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(1)
        self.calls = []

    def submit(self, function, *arguments):
        self.calls.append(arguments)
        return super().submit(function, *arguments)


def saved(result):
    return result.format("json") if hasattr(result, "format") else result


def process_pool(count):
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("ring", [{}, {"mod": 2}, {"mod": 65537}, {"at": {"x": "x + sqrt(2)"}}, {"at": {"x": 3**40}}])
@pytest.mark.parametrize("name", ["det", "adjugate", "inverse", "solve", "charpoly", "mul", "ldu"])
def test_the_answer_is_the_local_one(name, ring, polynomials):
    a = ringmat.convert(polynomials(9, 3), **ring)
    function, matrices = getattr(ringmat, name), [a, a.T] if name in ("solve", "mul") else [a]
    with Counting() as executor:
        shared = function(*matrices, executor=executor, algorithm="modular")
    assert saved(shared) == saved(function(*matrices))
    assert executor.calls


def test_a_process_pool(polynomials):
    a = Matrix(polynomials(12, 3))
    with process_pool(2) as pool:
        assert ringmat.inverse(a, executor=pool, threads=2) == ringmat.inverse(a)
        assert saved(ringmat.birkhoff(LOOP, executor=pool)) == saved(ringmat.birkhoff(LOOP))


def test_a_large_input_is_sent_once_and_again_to_a_worker_that_lacks_it(polynomials):
    a = Matrix(polynomials(8, 3, bits=600))
    with Counting() as executor:
        expected = ringmat.det(a, executor=executor, threads=3)
    assert [call[2] is not None for call in executor.calls] == [True] + [False] * (len(executor.calls) - 1)
    assert {call[-1] for call in executor.calls} == {3}

    def forgetful(*arguments):
        _batches._prepared.clear()
        return _batches.compute(*arguments)

    class Forgetful(Counting):
        def submit(self, _, *arguments):
            return super().submit(forgetful, *arguments)

    with Forgetful() as executor:
        assert ringmat.det(a, executor=executor) == expected == ringmat.det(a)


def test_a_pool_that_loses_a_process_keeps_what_was_finished(polynomials):
    class Doomed(Executor):
        def __init__(self, pool):
            self.pool, self.futures = pool, []

        def submit(self, *call):
            if len(self.futures) == 3:
                [future.result() for future in self.futures]
                call = os._exit, 1
            self.futures.append(self.pool.submit(*call))
            return self.futures[-1]

    a = Matrix(polynomials(8, 3, bits=100))
    with process_pool(1) as pool, pytest.warns(UserWarning, match="lost a worker"):
        assert ringmat.det(a, executor=Doomed(pool)) == ringmat.det(a)


def pretend_to_be_older():
    _native.BUILD = "0.9.0+00000000"


def test_a_worker_with_another_version_is_refused(polynomials):
    older = multiprocessing.get_context("fork")
    with ProcessPoolExecutor(1, older, pretend_to_be_older) as pool:
        with pytest.raises(ringmat.ClusterError, match=f"worker has ringmat 0.9.0.*caller has {ringmat.__version__}"):
            ringmat.det(polynomials(8, 3), executor=pool)


def test_executors_that_cannot_serve(polynomials):
    closed = ThreadPoolExecutor(1)
    closed.shutdown()
    with pytest.raises(ringmat.ClusterError, match="shutdown"):
        ringmat.det(polynomials(8, 3), executor=closed)
    with pytest.raises(TypeError, match="Executor"):
        ringmat.det([[1]], executor="tcp://127.0.0.1:8786")
    with pytest.raises(ringmat.InputError, match="threads"):
        ringmat.det([[1]], executor=closed, threads=-1)


def test_ctrl_c_cancels_the_outstanding_batches(polynomials):
    futures = []

    class Stalled(Executor):
        def submit(self, *_):
            futures.append(Future())
            if len(futures) == 2:
                threading.Thread(target=signal.raise_signal, args=[signal.SIGINT]).start()
            return futures[-1]

    with pytest.raises(KeyboardInterrupt):
        ringmat.det(polynomials(8, 3), executor=Stalled())
    assert len(futures) > 1 and all(future.cancelled() for future in futures)


def test_a_checkpoint(tmp_path, polynomials):
    a, folder = Matrix(polynomials(8, 3)), tmp_path / "new" / "folder"
    expected = ringmat.det(a, checkpoint=folder)
    with Counting() as executor:
        assert ringmat.det(a, checkpoint=str(folder), executor=executor) == expected and not executor.calls
        next(folder.glob("*/*")).write_bytes(b"rubbish")
        with pytest.warns(UserWarning, match="damaged") as caught:
            assert ringmat.det(a, checkpoint=folder, executor=executor) == expected
        assert len(executor.calls) == 1 and caught[0].filename == __file__
    with pytest.warns(UserWarning, match="another input"):
        assert ringmat.det(a * 2, checkpoint=folder) == ringmat.det(a * 2)
    with pytest.raises(ringmat.InputError, match="not a directory"):
        ringmat.det(a, checkpoint=__file__)


def test_progress_on_a_terminal_alone(monkeypatch, polynomials):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("ringmat._progress.QUIET_SECONDS", 0)
    cases = [(Terminal, None, True), (Terminal, False, False), (io.StringIO, None, False), (io.StringIO, True, True)]
    for stream, progress, is_shown in cases:
        monkeypatch.setattr(sys, "stderr", stream())
        ringmat.det(polynomials(8, 3), progress=progress)
        text = sys.stderr.getvalue()
        assert (text.startswith("\r") and "/" in text and text.endswith(" \r")) if is_shown else text == ""


def test_progress_in_jupyter(polynomials):
    inprocess = pytest.importorskip("ipykernel.inprocess.manager")
    kernel = inprocess.InProcessKernelManager()
    kernel.start_kernel()
    client = kernel.client()
    client.start_channels()
    try:
        client.execute(f"import ringmat; d = ringmat.det({polynomials(8, 3)!r}, progress=True)")
        messages = client.iopub_channel.get_msgs()
    finally:
        kernel.shutdown_kernel()
        kernel_shell = sys.modules["IPython"].get_ipython()
        type(kernel_shell).clear_instance()
    shown = [m["content"]["data"]["text/html"] for m in messages if m["msg_type"] == "update_display_data"]
    assert "<progress" in shown[0] and shown[-1] == ""
