"""Local search: improve a selection by swaps, uphill only or with a tabu list."""

import numpy as np

from allocation.arrays import BLOCK_CELLS, Floats, Mask
from allocation.instances.feasible import ExactlyK
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel


def climb(kernel: Kernel, goal: Goal, starts: Mask, tries: int = 64) -> None:
    """From the best of these selections, make the best change until none helps. Offer the result.

    Each step compares about `tries` changes, which look promising at the goal's prices.
    """
    if not len(starts):
        return
    table = kernel.utilities(starts)
    first = goal.best_of(table) if len(starts) > 1 else 0
    picks, utilities = starts[first].copy(), table[first]
    tries = max(4, min(tries, BLOCK_CELLS // len(utilities)))
    try:
        while True:
            goal.clock.check()
            prices: Floats = goal.urgency(utilities).astype(kernel.values.dtype) @ kernel.values
            goods, moves = kernel.feasible.changes(picks, prices, tries)
            rivals = np.concatenate([utilities[None], utilities + moves @ kernel.values.T[goods]])
            best = goal.best_of(rivals)
            if not best:
                return
            picks[goods] ^= moves[best - 1] != 0
            utilities = rivals[best]
    finally:
        goal.offer(kernel, picks[None])


STEPS = 60


def serve_more(kernel: Kernel, goal: Goal, starts: Mask) -> None:
    """Always make the swap that serves the most, but move no good that has moved lately.

    Swapping a for b gains the unserved who like b, and loses those who like only a and not b.
    """
    if not isinstance(kernel.feasible, ExactlyK):
        climb(kernel, goal, starts)
        return
    picks, likes = starts[0].copy(), kernel.likes
    weights = (kernel.weights * (kernel.base == 0)).astype(np.float32)
    liked = likes @ picks.astype(np.float32)
    best, fewest = picks.copy(), np.inf
    free_from = np.zeros(len(picks), int)
    for step in range(STEPS):
        goal.clock.check()
        unserved = (liked == 0) * weights
        if unserved.sum() < fewest:
            best, fewest = picks.copy(), unserved.sum()
        drops, adds = ((side & (free_from <= step)).nonzero()[0] for side in (picks, ~picks))
        if not len(drops) or not len(adds):
            continue
        rows = ((liked == 1) * weights).nonzero()[0]
        alone = likes[rows]
        holds = alone[:, drops].T * weights[rows]
        change = (holds @ alone + unserved @ likes)[:, adds] - holds.sum(axis=1, keepdims=True)
        a, b = divmod(int(change.argmax()), len(adds))
        drop, add = drops[a], adds[b]
        picks[drop], picks[add] = False, True
        liked += likes[:, add] - likes[:, drop]
        # A moved good stays put for a varying number of steps, which keeps the walk out of cycles.
        free_from[drop], free_from[add] = step + 4 + step % 5, step + 2 + step % 3
    climb(kernel, goal, best[None])
