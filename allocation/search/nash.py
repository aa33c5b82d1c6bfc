"""Nash welfare: serve as many members as possible, then maximize the product of their utilities."""

import math

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.search.clock import Clock
from allocation.search.core import Core, prices_of
from allocation.search.coverage import coverage_prices
from allocation.search.feasible import IN
from allocation.search.fixing import Certificate, fix
from allocation.search.goal import Goal
from allocation.search.logarithm import frank_wolfe, intercepts
from allocation.search.nodes import Nodes
from allocation.search.swaps import climb
from allocation.search.tolerance import TOLERANCE
from allocation.search.tune import P


class Nash(Goal):
    """Maximize the product of utility + `shift`, among selections that reach the `floors`.

    The start must reach the floors.
    """

    def __init__(
        self,
        core: Core,
        start: tuple[int, ...],
        clock: Clock,
        shift: int = 0,
        floors: Floats | None = None,
    ) -> None:
        self.shift, self.floors = shift, floors
        self.everyone = core.weights.sum()
        self._rounds = 0
        self.ceiling = None
        super().__init__(core, start, clock)

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        super().accept(selected, utilities)
        self.served = (utilities + self.shift > 0) @ self.weights
        self.score = np.log(np.maximum(utilities + self.shift, 1)) @ self.weights

    def best_of(self, utilities: Floats) -> int:
        points = utilities + self.shift
        scores = np.log(np.maximum(points, 1)) @ self.weights
        if self.floors is not None:
            shortfall = np.maximum(self.floors - utilities, 0) @ self.weights
            scores[shortfall > shortfall.min()] = -np.inf
        elif not self.shift:
            served = (points > 0) @ self.weights
            scores[served < served.max()] = -np.inf
        top = scores.max()
        best, *finalists = np.flatnonzero(scores >= top - TOLERANCE * max(1, top / 1000)).tolist()
        if finalists:
            differs = (points[finalists] != points[best]).any(axis=1)
            for rival in np.compress(differs, finalists).tolist():
                if self._product_exceeds(points[rival], points[best]):
                    best = rival
        return best

    def _product_exceeds(self, a: Floats, b: Floats) -> bool:
        """Compare in whole numbers, after cancelling the factors that both products share."""
        powers: dict[float, float] = {}
        differ = a != b
        for mine, theirs, weight in zip(*(each[differ].tolist() for each in (a, b, self.weights)), strict=True):
            powers[mine] = powers.get(mine, 0) + weight
            powers[theirs] = powers.get(theirs, 0) - weight
        above, below = (
            math.prod(int(u) ** int(sign * power) for u, power in powers.items() if u and sign * power > 0)
            for sign in (1, -1)
        )
        return above > below

    def urgency(self, utilities: Floats) -> Floats:
        return self.weights / np.maximum(utilities + self.shift, 0.05)

    def first_duals(self, core: Core) -> Floats:
        unserved = self.utilities == 0
        return np.empty(0, np.float32) if self.shift or self.floors is not None else unserved.astype(np.float32)

    def node_cells(self, core: Core) -> int:
        members, goods = core.values.shape
        return 4 * (members + goods) + members * goods // 16

    def examine(self, core: Core, nodes: Nodes) -> tuple[Nodes, Floats]:
        self._rounds += 1
        have = core.utilities(nodes.states == IN) + self.shift
        lowest = np.maximum(have, 1 if self.floors is None else self.floors)
        slopes, picks = frank_wolfe(core, nodes, self.shift, lowest, self.clock)
        if self.offer(core, picks) or self._rounds == 1:
            climb(core, self, picks[self.best_of(core.utilities(picks))])
        prices = prices_of(self.weights * slopes, core.values)
        terms = intercepts(slopes, lowest) + slopes * have
        states = nodes.states.copy()
        if self.served == self.everyone:
            required = self.score + TOLERANCE / 2 - terms @ self.weights
            alive = fix(nodes.states, Certificate.of(core.feasible, states, prices, required))
            if self.floors is not None:
                alive &= (core.utilities(states >= 0) >= self.floors).all(axis=1)
            return nodes[alive], prices[alive]
        steps = P("csteps", 20) if len(nodes) > 1 else P("croot", 100)
        cover, constant, x, picks = coverage_prices(core, nodes, have == 0, self.served, steps, self.clock)
        if self.offer(core, picks):
            climb(core, self, core.picks(self.selected))
        certificate = Certificate.of(core.feasible, states, cover, self.served - constant - TOLERANCE * self.everyone)
        alive = fix(nodes.states, certificate)
        # Where no more can be served, the product must rise.
        level = certificate.slack < 1
        losses = np.where(have == 0, terms, np.inf)
        required = self.score + TOLERANCE / 2 - terms @ self.weights + self._least_loss(losses)
        second = Certificate.of(core.feasible, states, prices, np.where(level, required, -np.inf))
        alive &= fix(nodes.states, second)
        nodes.x = np.where(level[:, None], nodes.x, x)
        return nodes[alive], np.where(level[:, None], prices, cover)[alive]

    def _least_loss(self, losses: Floats) -> Floats:
        order = losses.argsort(axis=1)
        sizes = self.weights[order]
        counts = np.clip(self.everyone - self.served - sizes.cumsum(axis=1) + sizes, 0, sizes)
        return (np.where(counts > 0, np.take_along_axis(losses, order, axis=1), 0) * counts).sum(axis=1)
