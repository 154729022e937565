"""Times one-thread Dask workers beside one local thread, and estimates what more workers would give.

The coordinator is this process: the caller and the scheduler together. Usage: cluster.py [CASE-PREFIX...]
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import flint
import matrices as m
import ringmat
from distributed import Client, LocalCluster

Case = Callable[..., object]


def polynomials(size: int, degree: int) -> ringmat.Matrix:
    return ringmat.Matrix([[flint.fmpz_poly(list(e)) for e in row] for row in m.polynomials(size, degree).rows])


def cases() -> dict[str, Case]:
    large, small, integers = polynomials(120, 20), polynomials(12, 40), ringmat.Matrix(m.integers(600, 600))
    return {
        "det Z[x] 120, degree 20": lambda **how: ringmat.det(large, **how),
        "charpoly Z 600": lambda **how: ringmat.charpoly(integers, **how),
        "ldu Z 600": lambda **how: ringmat.ldu(integers, **how).minors,
        "tiny batches": lambda **how: ringmat.det(small, **how),
    }


def count_batches(executor: Executor) -> list[None]:
    batches: list[None] = []
    submit = executor.submit

    def counting(*call: Any) -> Any:
        batches.append(None)
        return submit(*call)

    executor.submit = counting
    return batches


def timed(case: Case, **how: Any) -> tuple[object, float, float]:
    """The result, the seconds, and this process's processor time."""
    start, own = time.perf_counter(), time.process_time()
    result = case(threads=1, **how)
    return result, time.perf_counter() - start, time.process_time() - own


def idle_share() -> float:
    """Of a core, that the scheduler takes while nothing happens."""
    own = time.process_time()
    time.sleep(2)
    return (time.process_time() - own) / 2


def main() -> None:
    print("| Case | Local | One worker | Two | Batches | Coordinator | Estimate for 10, 100, 1000 |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        first = [*client.nthreads()][:1]
        client.run(lambda: ringmat.det([[1]]))
        idle = idle_share()
        for name, case in cases().items():
            if not name.startswith((*sys.argv[1:],) or ""):
                continue
            expected, local, _ = timed(case)
            by_one, one, _ = timed(case, executor=client.get_executor(workers=first, pure=False))
            executor = client.get_executor(pure=False)
            batches = count_batches(executor)
            by_two, two, own = timed(case, executor=executor)
            assert expected == by_one == by_two
            own -= idle * two
            # As if none of the coordinator's time overlapped the workers', who take whole batches in turns.
            work = max(one - own, 0) / len(batches)
            gains = [local / (own + work * -(-len(batches) // workers)) for workers in (10, 100, 1000)]
            times = f"{local:.2f} | {one:.2f} | {two:.2f} | {len(batches)} | {own:.3f}"
            print(f"| {name} | {times} | {', '.join(f'{gain:.1f}×' for gain in gains)} |", flush=True)


if __name__ == "__main__":
    main()
