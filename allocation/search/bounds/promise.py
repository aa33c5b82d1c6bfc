"""Hold a search to the promise over rounds, as well as to the claims of groups."""

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.instances.claims import Claims
from allocation.instances.feasible import FREE, IN
from allocation.instances.history import Promise
from allocation.search.bounds.claims import ClaimGuard
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.nodes import Nodes


class PromiseGuard(ClaimGuard):
    """Also demands a loved pick for `needs` members in each of the promise's groups."""

    def __init__(self, claims: Claims, most: int, promise: Promise, needs: Ints) -> None:
        super().__init__(claims, most)
        self.loves = promise.loves.astype(np.float32)
        self.urgent = promise.groups[needs > 0].astype(np.float32)
        self.needs = needs[needs > 0]

    def allows(self, selected: tuple[int, ...]) -> bool:
        is_served = self.loves[:, list(selected)].any(axis=1)
        return bool((self.urgent @ is_served >= self.needs).all()) and super().allows(selected)

    def screen(self, kernel: Kernel, picks: Mask) -> Mask:
        return ~self._lacks(self._served(kernel, picks)).any(axis=1) & super().screen(kernel, picks)

    def rule_out(self, kernel: Kernel, nodes: Nodes) -> Nodes:
        """Drop a node if its free places, filled with the most helpful goods, serve too few."""
        taken, free = nodes.states == IN, nodes.states == FREE
        served, loves = self._served(kernel, taken), self.loves[:, kernel.goods]
        lacks = self._lacks(served)
        alive = self._lacks(served | (free @ loves.T > 0)).sum(axis=1) == 0
        slots = self.claims.k - len(kernel.taken) - taken.sum(axis=1, keepdims=True)
        counted = np.arange(len(kernel.goods), 0, -1) <= slots
        for group in np.flatnonzero(lacks.any(axis=0)):
            gains = np.sort(((self.urgent[group] * ~served) @ loves) * free, axis=1)
            alive &= (gains * counted).sum(axis=1) >= lacks[:, group]
        return super().rule_out(kernel, nodes[alive])

    def steer(self, kernel: Kernel, nodes: Nodes, prices: Floats) -> None:
        """Where a node leans to a selection that serves too few, branch on goods that mend that."""
        super().steer(kernel, nodes, prices)
        rows = np.flatnonzero(kernel.feasible.has_choice(nodes.states))
        if not len(rows):
            return
        leaning = kernel.feasible.chooser(nodes.states[rows])(nodes.x[rows]) > 0
        is_short = self._lacks(served := self._served(kernel, leaning)) > 0
        unhappy = self.urgent[is_short.argmax(axis=1)] * ~served
        helps = (unhappy @ self.loves[:, kernel.goods]) * (nodes.states[rows] == FREE)
        nodes.stake_on(rows, helps * is_short.any(axis=1, keepdims=True), prices)

    def add_cuts(self, kernel: Kernel, x: Floats) -> bool:
        """Add the cut that the fractional selection `x` misses most in each group.

        If all but c members of a group must be served, then so must r = w - c of any w of them.
        Count each pick as its lovers among those w, but as no more than r: the sum reaches r.
        """
        wide, is_new = self._widened(kernel, x[None])[0], False
        order = (self.loves @ wide).argsort(kind="stable")
        for weights, need in zip(self.urgent[:, order], self.needs, strict=True):
            least = weights.cumsum() - (weights.sum() - need)
            rows = (least > 0) & (weights > 0)
            lovers = (self.loves[order] * weights[:, None]).cumsum(axis=0)[rows]
            factors, least = np.minimum(lovers, least[rows, None]), least[rows]
            row = (parts := factors @ wide / least).argmin()
            if parts[row] < 0.9:
                is_new |= self._add_cut(factors[row], int(least[row]))
        return super().add_cuts(kernel, x) or is_new

    def _served(self, kernel: Kernel, picks: Mask) -> Mask:
        return self._widened(kernel, picks) @ self.loves.T > 0

    def _lacks(self, served: Mask) -> Floats:
        """Selections x groups: how many more members must be served."""
        return np.maximum(self.needs - served @ self.urgent.T, 0)
