"""Dask tells glibc to give freed memory back at once. A batch then spends a quarter of its time on page faults."""

from __future__ import annotations

import ctypes
import os
import platform
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

# The parameters of `mallopt`.
TRIM_THRESHOLD, MMAP_THRESHOLD = -1, -3
DURING_A_BATCH = {TRIM_THRESHOLD: 64 << 20, MMAP_THRESHOLD: 32 << 20}

_running = 0
_lock = threading.Lock()


@cache
def given_thresholds() -> dict[int, int]:
    """Those of this process, if it was told to trim. Otherwise glibc adapts them by itself."""
    trim, mmap = os.environ.get("MALLOC_TRIM_THRESHOLD_", ""), os.environ.get("MALLOC_MMAP_THRESHOLD_", "131072")
    if not trim.isdecimal() or not mmap.isdecimal() or platform.libc_ver()[0] != "glibc":
        return {}
    return {TRIM_THRESHOLD: int(trim), MMAP_THRESHOLD: int(mmap)}


def count_batches(change: int) -> None:
    global _running
    with _lock:
        _running += change
        for parameter, value in given_thresholds().items():
            ctypes.CDLL(None).mallopt(parameter, DURING_A_BATCH[parameter] if _running else value)


@contextmanager
def keeping_freed_memory() -> Iterator[None]:
    """The worker's own settings hold again once its last batch ends."""
    count_batches(1)
    try:
        yield
    finally:
        count_batches(-1)
