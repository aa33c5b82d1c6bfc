"""Candidates by local search: exchange one pick for another good while that helps."""

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.search.core import Core
from allocation.search.goal import Goal

# One step compares about this many utilities.
STEP_CELLS = 1 << 15


def climb(core: Core, goal: Goal, picks: Mask) -> None:
    """Make the best swap until none helps, and offer the result.

    Only the cheapest picks and the dearest other goods are tried, at the goal's prices.
    """
    picks = picks.copy()
    utilities: Floats = core.utilities(picks)
    pairs = max(64, STEP_CELLS // len(utilities)) if len(utilities) < 20_000 else 16
    try:
        while True:
            goal.clock.check()
            order = (goal.urgency(utilities).astype(core.values.dtype) @ core.values).argsort()
            drops = order[picks[order]][: int(pairs**0.5)]
            adds = order[~picks[order]][-(pairs // max(1, len(drops))) :]
            after = utilities - core.values.T[drops][:, None] + core.values.T[adds]
            rivals = np.concatenate([utilities[None], after.reshape(-1, len(utilities))])
            best = goal.best_of(rivals)
            if not best:
                return
            drop, add = divmod(best - 1, len(adds))
            picks[drops[drop]], picks[adds[add]] = False, True
            utilities = rivals[best]
    finally:
        goal.offer(core, picks[None])
