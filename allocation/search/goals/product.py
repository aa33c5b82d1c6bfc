"""The goal of the highest product of utilities, where every member is sure to get something."""

import math

import numpy as np

from allocation.arrays import Floats
from allocation.clock import Clock
from allocation.instances.feasible import IN, OUT
from allocation.search.bounds.cuts import Cuts
from allocation.search.bounds.gap import Ceiling
from allocation.search.bounds.logarithm import frank_wolfe, intercepts
from allocation.search.heuristics.local_search import climb
from allocation.search.tree.fixing import fix
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel, prices_of
from allocation.search.tree.nodes import Nodes
from allocation.tolerance import MOST_STEPS, ROUNDING, TOLERANCE, resolves_product

ROOT_STEPS = 12
STEPS = 4
# A shift is a whole number of fifths, so five times a shifted utility is a whole number.
FIFTHS = 5
# Under unequal says, sums of logarithms this close, as a part of their size, count as a tie.
SAME_SCORE = 1e-14


class Product(Goal):
    """Maximize the product of utility + `shift`, among selections that reach the `floors`.

    `start` must reach the floors. With no shift it must also serve everyone, which `Nash` relaxes.
    """

    #: The limit on the optimum that the root's bound has proved.
    ceiling: Ceiling | None = None

    def __init__(
        self,
        kernel: Kernel,
        start: tuple[int, ...],
        clock: Clock,
        *,
        shift: Floats | int,
        floors: Floats,
    ) -> None:
        self.shift, self.floors = shift, floors
        self._says, self._powers = kernel.says, kernel.powers
        self._is_shifted = bool(np.any(shift))
        #: The lowest utility of a member who is served.
        self.least = np.maximum(floors, 1 - shift)
        # One point below a floor is worse than any number of members unserved.
        self._fault_weights = kernel.weights * np.where(floors > 0, kernel.weights.sum() + 1, 1)
        steps = _most_steps(kernel, is_shifted=self._is_shifted)
        size = float(self._powers.sum()) * (1 + math.log(kernel.utility_bound + 1))
        #: Whether floats may discard what is better by less than the tolerance.
        self.is_trusted = resolves_product(steps, size)
        self._gain = TOLERANCE / 2 if self.is_trusted else -ROUNDING * size
        super().__init__(kernel, start, clock)

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        super().accept(selected, utilities)
        #: The sum of logarithms of the best selection.
        self.score = float(self._scores(utilities))

    def best_of(self, utilities: Floats) -> int:
        scores = self._scores(utilities)
        faults = self.faults(utilities)
        scores[faults > faults.min()] = -np.inf
        top = scores.max()
        finalists = (scores >= top - TOLERANCE * max(1, top / 1000)).nonzero()[0]
        best = int(finalists[0])
        if self._says is not None:
            best = int((scores >= top - SAME_SCORE * max(1, top)).argmax())
        elif len(finalists) > 1:
            points = np.rint(FIFTHS * np.maximum(utilities[finalists] + self.shift, 1))
            best = int(finalists[_highest_product(points, self.weights)])
        return best

    def faults(self, utilities: Floats) -> Floats:
        """Each selection's weighted shortfall, compared before the product. Less is better."""
        return np.maximum(self.least - utilities, 0) @ self._fault_weights

    def urgency(self, utilities: Floats) -> Floats:
        return self._powers / np.maximum(utilities + self.shift, 0.05)

    def node_cells(self, kernel: Kernel) -> int:
        members, goods = kernel.values.shape
        return 4 * (members + goods) + members * goods // 16

    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        have = kernel.utilities(nodes.states == IN) + self.shift
        lowest = np.maximum(have, self.least + self.shift)
        steps, cuts = ROOT_STEPS if root else STEPS, self.cuts(kernel, nodes)
        slopes = frank_wolfe(
            kernel, nodes, self.shift, lowest, steps * (2 if cuts else 1), self.clock, cuts
        )
        picks = kernel.feasible.rounded(nodes.x, nodes.states)
        if root:
            climb(kernel, self, picks)
        else:
            self.offer(kernel, picks)
        prices = prices_of(self._powers * slopes, kernel.values)
        # Each row's part of the bound, before any free good is counted.
        terms = intercepts(slopes, lowest) + slopes * have
        if self._says is not None:
            terms *= self._says
        constant = terms @ self.weights - self.lost_terms(terms, have)
        if cuts:
            nodes.weights = cuts.multipliers(nodes.x)
            multipliers = nodes.weights.astype(np.float64)
            extra = multipliers @ cuts.factors
            constant += np.vecdot(extra, nodes.states == IN) - multipliers @ cuts.least
            prices += extra
        required = self.score + self._gain - constant
        total, slack = fix(kernel.feasible, nodes.states, prices, required)
        if root:
            everyone = int(self.weights.sum())
            self.ceiling = Ceiling(everyone, total[0], terms[0], self.weights, have[0] > 0)
        alive = slack >= 0
        if not self._is_shifted:
            needed = self.floors if self.unserved else self.least
            alive &= (kernel.utilities(nodes.states != OUT) >= needed).all(axis=1)
        nodes.set_stakes(prices)
        return nodes[alive]

    def cuts(self, kernel: Kernel, nodes: Nodes) -> Cuts | None:
        """Linear limits that every wanted selection obeys. Here there are none."""
        return None

    def lost_terms(self, terms: Floats, have: Floats) -> Floats | float:
        """What each node's bound loses for members who go unserved. Here there are none."""
        return 0

    def proved_ceiling(self) -> Ceiling | None:
        return self.ceiling

    def _scores(self, utilities: Floats) -> Floats:
        return np.log(np.maximum(utilities + self.shift, 1)) @ self._powers


def _most_steps(kernel: Kernel, *, is_shifted: bool) -> float:
    """The highest utility that any row can reach, counted in the steps by which it moves."""
    if (rough := kernel.utility_bound) <= MOST_STEPS:
        return rough
    picks = kernel.feasible.most_picks
    highest = kernel.base + np.minimum(
        kernel.values.sum(axis=1, dtype=float), picks * kernel.values.max(axis=1).astype(float)
    )
    steps = (
        1 if is_shifted else np.gcd(kernel.grains.astype(np.int64), kernel.base.astype(np.int64))
    )
    return float((highest / steps).max())


def _highest_product(points: Floats, weights: Floats) -> int:
    """The first row with the highest product, in whole numbers, after cancelling equal factors."""
    rivals = np.append(0, (points != points[0]).any(axis=1).nonzero()[0])
    if len(rivals) == 1:
        return 0
    factors, places = np.unique(points[rivals].astype(np.int64), return_inverse=True)
    places = places + len(factors) * np.arange(len(rivals))[:, None]
    cells = len(rivals) * len(factors)
    powers = np.bincount(places.ravel(), np.tile(weights, len(rivals)), cells).astype(np.int64)
    powers = powers.reshape(len(rivals), -1)
    best = 0
    for rival in (powers != powers[0]).any(axis=1).nonzero()[0]:
        pairs = list(zip(factors.tolist(), (powers[rival] - powers[best]).tolist(), strict=True))
        if math.prod(u**n for u, n in pairs if n > 0) > math.prod(u**-n for u, n in pairs if n < 0):
            best = rival
    return int(rivals[best])
