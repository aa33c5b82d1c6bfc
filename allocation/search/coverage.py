"""Bound how many members a node can serve.

Give each member who is not yet served a share y between 0 and 1, and price each good at the sum of
w y over those who like it. Whoever is served either likes a pick, which pays y for them, or is
counted by the remaining 1 - y. So no selection in the node serves more than

    those served already + sum(w (1 - y)) + the highest total price of free goods

Subgradient steps lower that bound, each sized by the distance to the count that would prune.
"""

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.search.clock import Clock
from allocation.search.core import Core, prices_of
from allocation.search.nodes import Nodes
from allocation.search.tune import P


def coverage_prices(
    core: Core, nodes: Nodes, waiting: Mask, target: float, steps: int, clock: Clock
) -> tuple[Floats, Floats, Floats, Mask]:
    """Prices, the constant part of each node's bound, the mean selection and the last one."""
    choose = core.feasible.chooser(nodes.states)
    weights = (core.weights * waiting).astype(np.float32)
    everyone = core.weights.sum()
    shares = best = nodes.duals
    lowest = np.full(len(nodes), np.inf)
    x = np.zeros(nodes.x.shape, np.float32)
    direction = np.zeros_like(shares)
    pace = np.full(len(nodes), P("pace", 1.0))
    for step in range(steps):
        clock.check()
        duals = weights * shares
        picks = choose(duals @ core.likes)
        x += picks
        surplus = picks.astype(np.float32) @ core.likes.T - 1
        bound = everyone + np.einsum("ij,ij->i", duals, surplus)
        better = bound < lowest
        best = np.where(better[:, None], shares, best)
        lowest = np.minimum(bound, lowest)
        pace *= np.where(better, 1, P("slow", 0.9))
        direction = surplus + np.float32(P("deflect", 0.5)) * direction
        direction *= np.where(direction > 0, shares > 0, shares < 1)
        length = np.einsum("ij,ij,ij->i", weights, direction, direction) + 1e-30
        size = pace * np.maximum(bound - target + 1, 0) / length
        shares = np.clip(shares - np.minimum(size, 1).astype(np.float32)[:, None] * direction, 0, 1)
    nodes.duals = best
    duals = core.weights * waiting * best
    return prices_of(duals, core.likes), everyone - duals.sum(axis=1), x / steps, picks
