"""The `ringmat` command. It is the library's own, and gets its clusters from here."""

from __future__ import annotations

import os
import signal
import sys
from contextlib import ExitStack
from functools import partial

from . import TYPE_CHECKING, _native

if TYPE_CHECKING:
    from ._cluster import Role


def launched_ranks() -> int | None:
    """How many processes `mpiexec` has started, if more than one."""
    for name in ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"):
        size = os.environ.get(name, "")
        if size.isdecimal() and int(size) > 1:
            return int(size)
    return None


def join(until_the_end: ExitStack, cluster: str | None, threads: int) -> Role:
    launched = launched_ranks()
    if cluster == "none" or (cluster is None and launched is None):
        return "alone"
    from . import _cluster

    if cluster is None or cluster == "mpi":
        return _cluster.join_mpi(launched, threads, until_the_end)
    return _cluster.join_dask(cluster, threads, until_the_end)


def main() -> int:
    # The command takes over Ctrl-C as soon as it has work to lose, unless it was started with that ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    invocation = (sys.executable, sys.orig_argv[1:]) if sys.executable else None
    # A program that calls this function must not be started anew.
    is_own_process = sys.modules["__main__"].__dict__.get("main") is main
    with ExitStack() as until_the_end:
        arguments = ["ringmat", *sys.argv[1:]]
        return _native.command(arguments, invocation if is_own_process else None, partial(join, until_the_end))


if __name__ == "__main__":
    sys.exit(main())
