"""Tabu search for selections that serve more members, by swaps that may go downhill for a while."""

import numpy as np

from allocation.arrays import Mask
from allocation.instances.feasible import ExactlyK
from allocation.search.heuristics.swaps import climb
from allocation.search.tree.core import Core
from allocation.search.tree.goal import Goal

STEPS = 60


def serve_more(core: Core, goal: Goal, starts: Mask) -> None:
    """Always make the swap that serves the most, but move no good that has moved lately.

    Swapping a for b gains the unserved who like b, and loses those who like only a and not b.
    """
    if not isinstance(core.feasible, ExactlyK):
        climb(core, goal, starts)
        return
    picks, likes = starts[0].copy(), core.likes
    weights = (core.weights * (core.base == 0)).astype(np.float32)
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
    climb(core, goal, best[None])
