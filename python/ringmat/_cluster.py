"""The clusters that the command joins: a Dask scheduler, or the other ranks of `mpiexec`."""

from __future__ import annotations

import logging
import os
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Literal

from ._errors import ClusterError
from ._workers import Workers, workers_of

# Unless Dask's own variable gives another.
CONNECT_TIME = os.environ.get("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "10s")

Role = Workers | Literal["alone", "worker"]


def note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr, flush=True)


def lacking(extra: str, purpose: str, cause: Exception) -> ClusterError:
    reason = str(cause).partition("\n")[0]
    return ClusterError(f"{purpose} needs the extra `{extra}`: {reason}\nhint: pip install 'ringmat[{extra}]'")


def leave_at_once(_keeps_the_client: object) -> None:
    """A client that failed to start would wait a long time for its own end, and then print a traceback."""
    os._exit(2)


def join_dask(address: str, threads: int, until_the_end: ExitStack) -> Role:
    try:
        from dask.utils import parse_timedelta
        from distributed import Client
    except ImportError as cause:
        raise lacking("dask", "`--cluster`", cause) from cause
    # Its failures reach the user as one message of ours.
    logging.disable(logging.ERROR)
    # Dask's own limit does not cover a port that accepts the connection and then stays silent, as a dashboard does.
    seconds = parse_timedelta(CONNECT_TIME)
    connecting = ThreadPoolExecutor(1).submit(Client, address, timeout=seconds, set_as_default=False)
    has_ended = wait([connecting], seconds + 1).done
    if not has_ended or connecting.exception():
        until_the_end.callback(leave_at_once, connecting)
        reason = connecting.exception() if has_ended else f"no reply in {seconds} s"
        raise ClusterError(
            f"no Dask scheduler answers at {address}: {reason}\nhint: an address looks like tcp://HOST:8786"
        )
    client = connecting.result()
    until_the_end.callback(client.close)
    return started(workers_of(client.get_executor(), threads, note), until_the_end)


def join_mpi(launched: int | None, threads: int, until_the_end: ExitStack) -> Role:
    """Rank 0 is the caller, and the others work for it. `launched` is the number of ranks that the launcher tells."""
    try:
        from mpi4py import MPI
        from mpi4py.futures import MPICommExecutor
    except (ImportError, RuntimeError) as cause:
        raise lacking("mpi", "running under MPI", cause) from cause
    world = MPI.COMM_WORLD
    if world.size == 1:
        if launched:
            raise ClusterError(
                f"{launched} ranks were started, and MPI knows of one\n"
                "hint: use the mpiexec of the MPI library that mpi4py loads"
            )
        return "alone"
    # Ranks with commands of their own each want their own result.
    if len(set(world.allgather((os.getcwd(), *sys.argv[1:])))) > 1:
        return "alone"
    executor = until_the_end.enter_context(MPICommExecutor(world))
    if executor is None:
        return "worker"
    return started(workers_of(executor, threads, note), until_the_end)


def started(workers: Workers, until_the_end: ExitStack) -> Workers:
    until_the_end.callback(workers.close)
    return workers
