"""Nash welfare: serve as many members as possible, then maximize the product of their utilities."""

import numpy as np

from allocation.arrays import Floats
from allocation.search.clock import Clock
from allocation.search.core import Core
from allocation.search.coverage import coverage_prices
from allocation.search.feasible import IN
from allocation.search.fixing import Certificate, fix
from allocation.search.nodes import Nodes
from allocation.search.product import Product
from allocation.search.swaps import climb
from allocation.search.tabu import serve_more
from allocation.search.tolerance import TOLERANCE
from allocation.search.tune import P

ROOT_STEPS = P("croot", 100)
STEPS = P("csteps", 20)


class Nash(Product):
    """Once a selection serves everyone, this is the plain product with floors of 1."""

    def __init__(self, core: Core, start: tuple[int, ...], clock: Clock) -> None:
        self._rounds = 0
        super().__init__(core, start, clock, shift=0, floors=np.ones(len(core.weights)))

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        super().accept(selected, utilities)
        self.unserved = float(self.faults(utilities))

    def first_duals(self, core: Core) -> Floats:
        """Shares for the coverage bound, which is not needed again once everyone is served."""
        return (self.utilities == 0).astype(np.float32)[: None if self.unserved else 0]

    def examine(self, core: Core, nodes: Nodes, *, root: bool) -> tuple[Nodes, Floats]:
        if root and self.unserved and not self._rounds:
            climb(core, self, core.picks(self.selected))
        if not self.unserved:
            return super().examine(core, nodes, root=root)
        have = core.utilities(nodes.states == IN)
        states = nodes.states.copy()
        cover, stakes = self._bound_coverage(core, nodes, have == 0, root=root)
        alive = fix(nodes.states, cover)
        # Where no more can be served, the product must rise.
        level = (alive & ((cover.slack < 1) | root)).nonzero()[0]
        if len(level):
            most_served = self.weights.sum() - self.unserved + cover.slack[0]
            some, have, unserved = Nodes(states, nodes.x, nodes.duals)[level], have[level], self.unserved
            prices, terms = self.tangents(core, some, have, root=root)
            required = self.required(terms) + self._least_loss(np.where(have == 0, terms, np.inf))
            product = Certificate.of(core.feasible, some.states, prices, required)
            if root:
                self.note_ceiling(product, terms, have[0] > 0, most_served)
            if cover.slack[level[0]] < 1:
                fixed = nodes.states[level]
                alive[level] = fix(fixed, product)
                nodes.states[level] = fixed
                if P("levelx", 1):
                    nodes.x[level], stakes[level] = some.x, prices
        return nodes[alive], stakes[alive]

    def _bound_coverage(self, core: Core, nodes: Nodes, waiting, *, root: bool):
        """A certificate whose slack is how many more members than the best a node may serve."""
        steps = ROOT_STEPS if root else STEPS
        prices, shares, picks = coverage_prices(core, nodes, waiting, self.unserved, steps, self.clock)
        self._rounds += 1
        if self.offer(core, picks):
            climb(core, self, core.picks(self.selected))
        if self.unserved and self._rounds > 1 and self._rounds % P("tevery", 16) == 2:
            serve_more(core, self, picks[-1])
        required = shares - self.unserved - TOLERANCE * self.weights.sum()
        return Certificate.of(core.feasible, nodes.states, prices, required), prices

    def _least_loss(self, losses: Floats) -> Floats:
        """The least that each node's bound loses by leaving out as many members as the best does."""
        order = losses.argsort(axis=1)
        sizes = self.weights[order]
        counts = np.clip(self.unserved - sizes.cumsum(axis=1) + sizes, 0, sizes)
        ordered = np.take_along_axis(losses, order, axis=1)
        return (np.where(counts > 0, ordered, 0) * counts).sum(axis=1)
