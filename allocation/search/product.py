"""The product of utilities, where every member is sure to get something."""

import math
from collections import Counter

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.search.ceiling import Ceiling
from allocation.search.clock import Clock
from allocation.search.core import Core, prices_of
from allocation.search.feasible import IN, OUT
from allocation.search.fixing import Certificate, fix
from allocation.search.goal import Goal
from allocation.search.logarithm import frank_wolfe, intercepts
from allocation.search.nodes import Nodes
from allocation.search.swaps import climb
from allocation.search.tolerance import TOLERANCE
from allocation.search.tune import P

ROOT_STEPS = P("rfw", 10)
STEPS = P("fw", 5)


class Product(Goal):
    """Maximize the product of utility + `shift`, among selections that reach the `floors`.

    The start must reach them, and each floor plus the shift must be at least 1.
    """

    #: What the root's bound proved.
    ceiling: Ceiling | None = None

    def __init__(
        self, core: Core, start: tuple[int, ...], clock: Clock, *, shift: int, floors: Floats
    ) -> None:
        self.shift, self.floors = shift, floors
        super().__init__(core, start, clock)

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        super().accept(selected, utilities)
        self.score = self._scores(utilities)

    def best_of(self, utilities: Floats) -> int:
        scores = self._scores(utilities)
        faults = self.faults(utilities)
        scores[faults > faults.min()] = -np.inf
        top = scores.max()
        finalists = (scores >= top - TOLERANCE * max(1, top / 1000)).nonzero()[0]
        best = int(finalists[0])
        if len(finalists) > 1:
            points = np.maximum(utilities[finalists] + self.shift, 1)
            best = int(finalists[_highest_product(points, self.weights)])
        return best

    def faults(self, utilities: Floats) -> Floats:
        """What is compared before the product; fewer is better."""
        return np.maximum(self.floors - utilities, 0) @ self.weights

    def urgency(self, utilities: Floats) -> Floats:
        return self.weights / np.maximum(utilities + self.shift, 0.05)

    def first_duals(self, core: Core) -> Floats:
        return np.empty(0, np.float32)

    def node_cells(self, core: Core) -> int:
        members, goods = core.values.shape
        return 4 * (members + goods) + members * goods // 16

    def examine(self, core: Core, nodes: Nodes, *, root: bool) -> tuple[Nodes, Floats]:
        have = core.utilities(nodes.states == IN) + self.shift
        prices, terms = self.tangents(core, nodes, have, root=root)
        certificate = Certificate.of(core.feasible, nodes.states, prices, self.required(terms))
        if root:
            everyone = np.ones(len(self.weights), bool)
            self.note_ceiling(certificate, terms, everyone, self.weights.sum())
        alive = fix(nodes.states, certificate)
        if not self.shift:
            alive &= (core.utilities(nodes.states != OUT) >= self.floors).all(axis=1)
        return nodes[alive], prices[alive]

    def tangents(
        self, core: Core, nodes: Nodes, have: Floats, *, root: bool
    ) -> tuple[Floats, Floats]:
        """Each node's prices, and each row's term: its bound before any free good is counted."""
        lowest = np.maximum(have, self.floors + self.shift)
        steps = ROOT_STEPS if root else STEPS
        slopes, picks = frank_wolfe(core, nodes, self.shift, lowest, steps, self.clock)
        if root:
            picks = core.feasible.chooser(nodes.states)(nodes.x)
            climb(core, self, picks[0])
        else:
            self.offer(core, picks)
        return prices_of(self.weights * slopes, core.values), intercepts(slopes, lowest) + slopes * have

    def required(self, terms: Floats) -> Floats:
        """The total price that a better selection must reach."""
        return self.score + TOLERANCE / 2 - terms @ self.weights

    def note_ceiling(self, root: Certificate, terms: Floats, certain: Mask, served: float) -> None:
        self.ceiling = Ceiling(int(served), float(root.total[0]), terms[0], self.weights, certain)

    def _scores(self, utilities: Floats) -> Floats:
        return np.log(np.maximum(utilities + self.shift, 1)) @ self.weights


def _highest_product(points: Floats, weights: Floats) -> int:
    """The first row with the highest product, in whole numbers, after cancelling equal factors."""
    best = 0
    for rival in (points != points[0]).any(axis=1).nonzero()[0].tolist():
        differ = points[rival] != points[best]
        powers: Counter[int] = Counter()
        columns = np.array([points[rival, differ], points[best, differ], weights[differ]], np.int64)
        for gained, lost, weight in columns.T.tolist():
            powers[gained] += weight
            powers[lost] -= weight
        above, below = (math.prod(u**n for u, n in side.items()) for side in (+powers, -powers))
        if above > below:
            best = rival
    return best
