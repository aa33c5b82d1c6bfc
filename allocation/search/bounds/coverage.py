"""Bound how many members a node can serve. Nash welfare and leximin both put that count first.

Give each member who is not yet served a share y between 0 and 1, and price each good at the sum of
w y over those who like it. Whoever is served in the end likes a pick, whose price holds their y.
So every selection in the node leaves at least this many members unserved:

    sum(w y) - the highest total price of free goods

Subgradient steps raise that bound, each sized by the distance to the count that would prune.
"""

import math
from collections.abc import Callable

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.clock import Clock
from allocation.instances.feasible import IN
from allocation.search.heuristics.local_search import climb, serve_more
from allocation.search.tree.fixing import fix
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel, prices_of
from allocation.search.tree.nodes import Nodes
from allocation.tolerance import TOLERANCE

ROOT_STEPS = 100
STEPS = 20
# The first step is twice as long as would reach the count. A step that fails shortens the next.
FIRST_PACE, SLOWING = 2.0, 0.9
MOMENTUM = 0.7
TABU_EVERY = 16


class Coverage:
    """The coverage bound, which a goal tries first while its best leaves someone unserved."""

    def __init__(self, goal: Goal) -> None:
        self._goal = goal
        self._rounds = 0
        #: The root's bound has proved that no selection leaves fewer members unserved than this.
        self.fewest_unserved = 0

    def examine(
        self,
        kernel: Kernel,
        nodes: Nodes,
        next_stage: Callable[[Kernel, Nodes], Nodes],
        *,
        root: bool,
    ) -> Nodes:
        """Drop nodes that serve fewer than the best. If they can only tie, try `next_stage`."""
        goal = self._goal
        waiting = kernel.utilities(nodes.states == IN) == 0
        steps = ROOT_STEPS if root else STEPS
        corner = _raise_bound(kernel, nodes, waiting, goal.unserved, steps, goal.clock)
        self._find_candidates(kernel, kernel.feasible.rounded(corner + nodes.x, nodes.states))
        duals = kernel.weights * nodes.shares
        prices = prices_of(duals, kernel.likes)
        required = duals.sum(axis=1) - goal.unserved - TOLERANCE * kernel.weights.sum()
        _, slack = fix(kernel.feasible, nodes.states, prices, required)
        if root:
            self.fewest_unserved = max(0, int(goal.unserved) - math.floor(slack[0]))
        alive = slack >= 0
        nodes.set_stakes(prices)
        level = alive & (slack < 1) & kernel.feasible.has_choice(nodes.states)
        if not level.any():
            return nodes[alive]
        return Nodes.joined([nodes[alive & ~level], next_stage(kernel, nodes[level])])

    def _find_candidates(self, kernel: Kernel, picks: Mask) -> None:
        goal = self._goal
        if goal.offer(kernel, picks):
            climb(kernel, goal, kernel.picks(goal.selected)[None])
        if goal.unserved > self.fewest_unserved and self._rounds % TABU_EVERY == 1:
            serve_more(kernel, goal, picks[-1:])
        self._rounds += 1


def _raise_bound(
    kernel: Kernel, nodes: Nodes, waiting: Mask, unserved: float, steps: int, clock: Clock
) -> Mask | Floats:
    """Update each node's shares and x, and return its last dearest selection."""
    choose = kernel.feasible.chooser(nodes.states)
    rows = np.flatnonzero(waiting.any(axis=0))
    likes, weights = kernel.likes[rows], kernel.weights[rows].astype(np.float32)
    tops = waiting.take(rows, axis=1).astype(np.float32)
    shares: Floats = nodes.shares.take(rows, axis=1) * tops
    best, highest = shares.copy(), np.full(len(nodes), -np.inf)
    x = np.zeros(nodes.x.shape, np.float32)
    direction = np.zeros_like(shares)
    pace = np.full(len(nodes), FIRST_PACE)
    for _ in range(steps):
        clock.check()
        duals = weights * shares
        picks = choose(duals @ likes)
        x += picks
        lack = tops - picks.astype(np.float32) @ likes.T
        bound = np.vecdot(duals, lack)
        better = bound > highest
        best[better], highest[better] = shares[better], bound[better]
        pace[~better] *= SLOWING
        direction *= MOMENTUM
        direction += lack
        # Only the part of the direction that keeps the shares in range counts towards its length.
        direction *= (direction > 0) & (shares < tops) | (direction < 0) & (shares > 0)
        length = (direction * direction) @ weights + 1e-30
        size = np.minimum(pace * np.maximum(unserved + 1 - bound, 0) / length, 1)
        shares += size.astype(np.float32)[:, None] * direction
        np.clip(shares, 0, tops, out=shares)
    nodes.x, nodes.shares = x / steps, np.zeros_like(nodes.shares)
    nodes.shares[:, rows] = best
    return picks
