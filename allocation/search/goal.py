"""What the tree needs from an objective."""

from abc import ABC, abstractmethod

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.search.clock import Clock
from allocation.search.core import Core
from allocation.search.nodes import Nodes


class Goal(ABC):
    """An objective, with the best selection found for it so far.

    No objective may get worse when a utility rises: dominance relies on that.
    """

    #: The best selection so far, in the instance's numbers.
    selected: tuple[int, ...]
    #: Its utility for each row of the core.
    utilities: Floats

    def __init__(self, core: Core, start: tuple[int, ...], clock: Clock) -> None:
        self.clock = clock
        self.weights = core.weights
        self.accept(start, core.utilities(core.picks(start)))

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        self.selected, self.utilities = selected, utilities

    def offer(self, core: Core, picks: Mask) -> bool:
        """Keep the best of these selections if it beats the best so far, and say whether it did."""
        rivals = np.concatenate([self.utilities[None], core.utilities(picks)])
        best = self.best_of(rivals)
        if best:
            self.accept(core.selection(picks[best - 1]), rivals[best].copy())
        return best > 0

    @abstractmethod
    def best_of(self, utilities: Floats) -> int:
        """The best row of a selections x rows table, compared exactly. The first wins a tie."""

    @abstractmethod
    def urgency(self, utilities: Floats) -> Floats:
        """Roughly what one more point for each row is worth. It guides swaps and proves nothing."""

    @abstractmethod
    def first_duals(self, core: Core) -> Floats:
        """The root's row of `Nodes.duals`."""

    @abstractmethod
    def node_cells(self, core: Core) -> int:
        """About how many numbers `examine` works on for each node, which sizes the batches."""

    @abstractmethod
    def examine(self, core: Core, nodes: Nodes, *, root: bool) -> tuple[Nodes, Floats]:
        """Bound a batch, offer the selections met on the way, and fix goods.

        Returns the nodes that may still hold a better selection, and for each the stake of each
        good: how much branching on it should move the bound. Every node has a choice left.
        The `root` is worth more effort, since what it settles is dropped for good.
        """
