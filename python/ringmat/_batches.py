"""What a worker runs."""

from __future__ import annotations

import threading
from collections import OrderedDict
from typing import Any

from . import _native
from ._allocator import keeping_freed_memory
from ._errors import ClusterError

# A computation is at one input at a time. The others are for callers that share the workers.
KEPT_INPUTS = 4

_prepared: OrderedDict[str, _native.Prepared] = OrderedDict()
_lock = threading.Lock()


def prepared(name: str, input: bytes | None) -> _native.Prepared | None:
    with _lock:
        if name not in _prepared:
            if input is None:
                return None
            _prepared[name] = _native.Prepared(input)
            if len(_prepared) > KEPT_INPUTS:
                _prepared.popitem(last=False)
        _prepared.move_to_end(name)
        return _prepared[name]


def compute(build: str, *batch: Any) -> bytes | None:
    """The answer, or None if the input is needed. The name and `build` stay, so that any version can refuse another."""
    if build != _native.BUILD:
        raise ClusterError(
            f"a worker has ringmat {_native.BUILD}, and the caller has {build}\n"
            "hint: install the same version on every machine"
        )
    name, input, order, threads = batch
    problem = prepared(name, input)
    if problem is None:
        return None
    with keeping_freed_memory():
        return problem.answer(order, threads)
