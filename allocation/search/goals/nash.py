"""Nash welfare: serve as many members as possible, then maximize the product of their utilities."""

from dataclasses import replace

import numpy as np

from allocation.arrays import Floats
from allocation.clock import Clock
from allocation.instances.feasible import FREE
from allocation.search.bounds.coverage import Coverage
from allocation.search.bounds.gap import Ceiling
from allocation.search.goals.product import Product
from allocation.search.tree.kernel import Kernel, prices_of
from allocation.search.tree.nodes import Nodes


class Nash(Product):
    """Nash welfare with the zero rule. Once a selection serves everyone, it is just `Product`."""

    def __init__(
        self,
        kernel: Kernel,
        start: tuple[int, ...],
        clock: Clock,
        floors: Floats,
        shift: Floats | int = 0,
    ) -> None:
        self.serves_first = not np.any(shift)  # With a shift, nobody's factor is 0.
        super().__init__(kernel, start, clock, shift=shift, floors=floors)
        self._coverage = Coverage(self)

    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        if not self.unserved:
            return super().examine(kernel, nodes, root=root)
        if root:
            # The product's bound gives candidates and a ceiling. It works on a copy of the root,
            # since what it fixes holds only for selections that serve as many as the best does.
            bounded = super().examine(kernel, nodes[np.array([0])], root=True)
            if not self.unserved:
                return bounded
            if self._is_plainly_best(kernel, nodes):
                return nodes[:0]
        return self._coverage.examine(kernel, nodes, self._examine_level, root=root)

    def _is_plainly_best(self, kernel: Kernel, root: Nodes) -> bool:
        """Two bounds that settle sparse ballots at once, however many selections tie.

        No selection serves more members than its goods have takers, and log u is at most u - 1.
        """
        if kernel.says is not None or (root.states != FREE).any():
            return False
        waiting = kernel.weights * (kernel.base == 0)
        prices = np.stack(
            [prices_of(waiting, kernel.likes), prices_of(kernel.weights, kernel.values)]
        )
        takers, points = kernel.feasible.margins(prices, root.states.repeat(2, axis=0))[0]
        points += kernel.base @ kernel.weights - (kernel.weights.sum() - self.unserved)
        is_full = takers < waiting.sum() - self.unserved + 0.5
        return bool(is_full and points <= self.score + self._gain)

    def proved_ceiling(self) -> Ceiling | None:
        most_served = int(self.weights.sum()) - self._coverage.fewest_unserved
        return self.ceiling and replace(self.ceiling, served=most_served)

    def _examine_level(self, kernel: Kernel, nodes: Nodes) -> Nodes:
        return super().examine(kernel, nodes, root=False)

    def lost_terms(self, terms: Floats, have: Floats) -> Floats | float:
        """The least that each node's bound loses by leaving out as many members as the best."""
        if not self.unserved:
            return 0
        losses = np.where(have == 0, terms, np.inf)
        order = losses.argsort(axis=1)
        sizes = self.weights[order]
        counts = np.clip(self.unserved - sizes.cumsum(axis=1) + sizes, 0, sizes)
        ordered = np.take_along_axis(losses, order, axis=1)
        return np.vecdot(np.where(counts > 0, ordered, 0), counts)
