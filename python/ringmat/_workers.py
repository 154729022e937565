"""Gives batches to an executor, which does all the scheduling."""

from __future__ import annotations

import os
import queue
import threading
import time
import warnings
from collections import Counter
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from functools import partial
from typing import Any

from . import _native
from ._batches import compute
from ._errors import ClusterError, Error

# An input of so many bytes costs less than a round trip that asks for it.
SMALL_INPUT = 32_768

Answer = Future[bytes | None]


class Workers:
    """One computation's use of an executor. The library calls `count`, `submit` and `check`, from any thread."""

    def __init__(self, executor: Executor, threads: int, note: Callable[[str], None]) -> None:
        self.executor = executor
        self.function: Callable[..., bytes | None] = compute
        self.threads = threads
        self.note = note
        self.lock = threading.RLock()
        self.outstanding: set[Answer] = set()
        # An executor's own thread must not call it, so what has no answer waits here for `check`.
        self.unanswered: queue.SimpleQueue[tuple[_native.Batch, Answer]] = queue.SimpleQueue()
        self.inputs_sent: Counter[str] = Counter()
        self.has_answered = False
        self.is_broken = False
        self.is_closed = False

    def count(self) -> int:
        """No interface tells, so this is a guess. It affects only the speed."""
        known = getattr(self.executor, "_max_workers", None) or getattr(self.executor, "num_workers", None)
        return known if isinstance(known, int) else os.cpu_count() or 1

    def input_for(self, batch: _native.Batch) -> Any:
        """The first batches reach one worker each, and carry the input. A worker that lacks it later says so."""
        name = batch.input_name()
        if batch.input_size() > SMALL_INPUT and self.inputs_sent[name] >= self.count():
            return None
        self.inputs_sent[name] += 1
        return batch.input()

    def submit(self, batch: _native.Batch, with_input: bool = False) -> None:
        with self.lock:
            if self.is_closed:
                raise ClusterError("the computation was cancelled")
            if self.is_broken:
                batch.finish(None)
                return
            try:
                input = batch.input() if with_input else self.input_for(batch)
                arguments = batch.input_name(), input, batch.order(), self.threads
                future = self.executor.submit(self.function, _native.BUILD, *arguments)
            except Exception as failure:
                self.recover(batch, failure)
                return
            self.outstanding.add(future)
            future.add_done_callback(partial(self.receive, batch))

    def receive(self, batch: _native.Batch, future: Answer) -> None:
        self.outstanding.discard(future)
        if future.cancelled() or future.exception() is not None or future.result() is None:
            self.unanswered.put((batch, future))
        else:
            self.has_answered = True
            batch.finish(future.result())

    def check(self) -> None:
        with self.lock:
            while not self.unanswered.empty():
                batch, future = self.unanswered.get()
                if future.cancelled():
                    raise ClusterError("the executor cancelled a batch: it was shut down, or has lost its scheduler")
                failure = future.exception()
                if failure is None:
                    self.submit(batch, with_input=True)
                else:
                    self.recover(batch, failure)

    def recover(self, batch: _native.Batch, failure: BaseException) -> None:
        """A process pool takes no more work once it has lost a process. What it has finished is still good."""
        if isinstance(failure, BrokenExecutor) and self.has_answered:
            if not self.is_broken:
                self.note("the executor has lost a worker and takes no more batches, so the rest are computed here")
            self.is_broken = True
            batch.finish(None)
            return
        if isinstance(failure, Error):
            raise failure
        message = f"the executor could not run a batch: {type(failure).__name__}: {failure}"
        if isinstance(failure, ImportError | AttributeError | BrokenExecutor):
            message += f"\nhint: every worker needs ringmat {_native.BUILD}"
        raise ClusterError(message) from failure

    def close(self) -> None:
        """Cancels the batches that are left. The executor stays the caller's."""
        with self.lock:
            self.is_closed = True
            for future in self.outstanding.copy():
                future.cancel()


class DaskWorkers(Workers):
    """Dask moves data by itself: each input goes to the scheduler once, and from there to each worker once."""

    LOOK_SECONDS = 5.0

    def __init__(self, executor: Executor, client: Any, threads: int, note: Callable[[str], None]) -> None:
        super().__init__(executor, threads, note)
        self.client = client

        # A worker that cannot unpickle a task dies. This function is pickled whole, and fails only when it is called.
        def ringmat_images(*batch: Any) -> bytes | None:
            from ringmat._batches import compute

            return compute(*batch)

        self.function = ringmat_images
        self.inputs: dict[str, Any] = {}
        self.next_look = time.monotonic() + self.LOOK_SECONDS
        self.has_noted_absence = False

    def count(self) -> int:
        return int(sum(self.client.nthreads().values()))

    def input_for(self, batch: _native.Batch) -> Any:
        if batch.input_size() <= SMALL_INPUT:
            return batch.input()
        name = batch.input_name()
        if name not in self.inputs:
            # Scattered data would be lost with its workers. A task is run again.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self.inputs[name] = self.client.submit(bytes, batch.input(), pure=False)
        return self.inputs[name]

    def check(self) -> None:
        if self.client.status != "running":
            raise ClusterError("the connection to the Dask scheduler was lost")
        super().check()
        if self.has_answered or self.has_noted_absence or time.monotonic() < self.next_look:
            return
        self.next_look = time.monotonic() + self.LOOK_SECONDS
        if self.count() == 0:
            self.has_noted_absence = True
            self.note("the Dask scheduler has no workers; the batches wait until one joins")

    def close(self) -> None:
        with self.lock:
            self.is_closed = True
            # One by one, each would take a round trip, and workers would meanwhile start the next.
            futures = [*self.inputs.values()]
            if futures and self.outstanding and self.client.status == "running":
                self.client.cancel(futures)
            self.inputs.clear()
            super().close()


def workers_of(executor: Any, threads: int, note: Callable[[str], None]) -> Workers:
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor()
    if not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
    client = getattr(executor, "_client", None)
    if type(executor).__module__.startswith("distributed.") and client is not None:
        return DaskWorkers(executor, client, threads, note)
    return Workers(executor, threads, note)
