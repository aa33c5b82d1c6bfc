"""Peak memory, and how well the time limit is kept, each in a process of its own."""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np

from allocation import PublicGoods, solve


@dataclass(frozen=True)
class Footprint:
    #: The peak size of the whole process, in bytes.
    peak: int
    #: That peak as a multiple of the peak before the solve, when the table was already loaded.
    growth: float
    #: The time taken, as a multiple of the limit.
    time_used: float


def footprint(members: int, goods: int, k: int, rule: str, limit: float, seed: int) -> Footprint:
    # A plainly forked child would inherit this process's peak memory as its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, members, goods, k, rule, limit, seed).result()


def _measure(members: int, goods: int, k: int, rule: str, limit: float, seed: int) -> Footprint:
    values = np.random.default_rng(seed).integers(0, 6, (members, goods), np.int8)
    instance = PublicGoods(values, k)
    before, start = _peak(), time.perf_counter()
    solve(instance, rule, time_limit=limit)
    return Footprint(_peak(), _peak() / before, (time.perf_counter() - start) / limit)


def _peak() -> int:
    import resource  # Imported here, so that Windows, which lacks it, can run the other parts.

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
