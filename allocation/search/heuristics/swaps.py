"""Local search: make small changes to a selection for as long as they improve it."""

import numpy as np

from allocation.arrays import BLOCK_CELLS, Floats, Mask
from allocation.search.tree.core import Core
from allocation.search.tree.goal import Goal


def climb(core: Core, goal: Goal, starts: Mask, tries: int = 64) -> None:
    """From the best of these selections, make the best change until none helps. Offer the result.

    Each step compares about `tries` changes, which look promising at the goal's prices.
    """
    if not len(starts):
        return
    table = core.utilities(starts)
    first = goal.best_of(table) if len(starts) > 1 else 0
    picks, utilities = starts[first].copy(), table[first]
    tries = max(4, min(tries, BLOCK_CELLS // len(utilities)))
    try:
        while True:
            goal.clock.check()
            prices: Floats = goal.urgency(utilities).astype(core.values.dtype) @ core.values
            goods, moves = core.feasible.changes(picks, prices, tries)
            rivals = np.concatenate([utilities[None], utilities + moves @ core.values.T[goods]])
            best = goal.best_of(rivals)
            if not best:
                return
            picks[goods] ^= moves[best - 1] != 0
            utilities = rivals[best]
    finally:
        goal.offer(core, picks[None])
