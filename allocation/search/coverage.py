"""Bound how many members a node can serve.

Give each member who is not yet served a share y between 0 and 1, and price each good at the sum of
w y over those who like it. Whoever is served in the end likes a pick, whose price holds their y.
So every selection in the node leaves at least this many members unserved:

    sum(w y) - the highest total price of free goods

Subgradient steps raise that bound, each sized by the distance to the count that would prune.
"""

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.search.clock import Clock
from allocation.search.core import Core, prices_of
from allocation.search.nodes import Nodes
from allocation.search.tune import P


def coverage_prices(
    core: Core, nodes: Nodes, waiting: Mask, unserved: float, steps: int, clock: Clock
) -> tuple[Floats, Floats, Mask]:
    """Each node's prices, its sum(w y) and its last dearest selection. Updates x and duals.

    `unserved` is the count to beat.
    """
    choose = core.feasible.chooser(nodes.states)
    weights = core.weights.astype(np.float32)
    tops = waiting.astype(np.float32)
    shares = nodes.duals * tops
    best, highest = shares.copy(), np.full(len(nodes), -np.inf)
    x = np.zeros(nodes.x.shape, np.float32)
    direction = np.zeros_like(shares)
    pace = np.full(len(nodes), P("pace", 1.0))
    for _ in range(steps):
        clock.check()
        duals = weights * shares
        picks = choose(duals @ core.likes)
        x += picks
        lack = tops - picks.astype(np.float32) @ core.likes.T
        bound = np.vecdot(duals, lack)
        better = bound > highest
        best[better], highest[better] = shares[better], bound[better]
        pace[~better] *= P("slow", 0.9)
        direction *= P("deflect", 0.5)
        direction += lack
        # Only the part of the direction that keeps the shares in range counts towards its length.
        direction *= (direction > 0) & (shares < tops) | (direction < 0) & (shares > 0)
        length = (direction * direction) @ weights + 1e-30
        size = np.minimum(pace * np.maximum(unserved + 1 - bound, 0) / length, 1)
        shares += size.astype(np.float32)[:, None] * direction
        np.clip(shares, 0, tops, out=shares)
    nodes.x, nodes.duals = x / steps, best
    duals = core.weights * best
    return prices_of(duals, core.likes), duals.sum(axis=1), picks
