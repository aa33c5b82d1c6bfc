"""Peak memory, and how well the time limit is kept, each in a process of its own."""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from allocation import PublicGoods, solve


def footprint(members: int, goods: int, k: int, rule: str, limit: float, seed: int) -> list[str]:
    """The process's peak, that against the peak before the solve, and the part of `limit` used."""
    # A plainly forked child would inherit this process's peak memory as its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, members, goods, k, rule, limit, seed).result()


def _measure(members: int, goods: int, k: int, rule: str, limit: float, seed: int) -> list[str]:
    values = np.random.default_rng(seed).integers(0, 6, (members, goods), np.int8)
    instance = PublicGoods(values, k)
    before, start = _peak(), time.perf_counter()
    solve(instance, rule, time_limit=limit)
    peak, seconds = _peak(), time.perf_counter() - start
    return [f"{peak / 1e6:,.0f} MB", f"{peak / before:.1f}x", f"{seconds / limit:.3f}"]


def _peak() -> int:
    import resource  # Imported here, so that Windows, which lacks it, can run the other parts.

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
