"""Candidates by local search: exchange one pick for another good while that helps."""

import numpy as np

from allocation.arrays import BLOCK_CELLS, Floats, Mask
from allocation.search.core import Core
from allocation.search.goal import Goal


def climb(core: Core, goal: Goal, picks: Mask, pairs: int = 64) -> None:
    """Make the best swap until none helps, and offer the result.

    Each step tries about `pairs` swaps: the cheapest picks for the dearest other goods, at the
    goal's prices.
    """
    picks = picks.copy()
    utilities: Floats = core.utilities(picks)
    pairs = max(4, min(pairs, BLOCK_CELLS // len(utilities)))
    try:
        while True:
            goal.clock.check()
            order = (goal.urgency(utilities).astype(core.values.dtype) @ core.values).argsort()
            picked = picks[order]
            drops = order[picked][: int(pairs**0.5)]
            adds = order[~picked][-(pairs // max(1, len(drops))) :]
            after = (utilities - core.values.T[drops])[:, None] + core.values.T[adds]
            rivals = np.concatenate([utilities[None], after.reshape(-1, len(utilities))])
            best = goal.best_of(rivals)
            if not best:
                return
            drop, add = divmod(best - 1, len(adds))
            picks[drops[drop]], picks[adds[add]] = False, True
            utilities = rivals[best]
    finally:
        goal.offer(core, picks[None])
