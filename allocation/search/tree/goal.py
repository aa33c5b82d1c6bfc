"""`Goal`, the interface between the tree and an objective."""

from abc import ABC, abstractmethod

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.clock import Clock
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.nodes import Nodes


class Goal(ABC):
    """An objective, with the best selection found for it so far.

    No objective may get worse when a utility rises: dominance relies on that.
    """

    #: Whether the number of members with a positive utility is compared before anything else.
    serves_first = False
    #: Whether the goal uses `bounds/needs.py`, for which each node must carry weights.
    has_needs = False
    #: The goal judges the picks themselves, and not only the utilities that they give.
    judges_picks = False

    #: The best selection so far, in the instance's numbers.
    selected: tuple[int, ...]
    #: The best selection's utility for each row of the kernel.
    utilities: Floats
    #: How many members the best selection leaves with nothing. It stays 0 unless `serves_first`.
    unserved = 0.0

    def __init__(self, kernel: Kernel, start: tuple[int, ...], clock: Clock) -> None:
        self.clock = clock
        self.weights = kernel.weights
        self.accept(start, kernel.utilities(kernel.picks(start)))

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        self.selected, self.utilities = selected, utilities
        if self.serves_first:
            self.unserved = float((utilities == 0) @ self.weights)

    @property
    def answer(self) -> tuple[int, ...]:
        """The selection to give if the search is stopped now."""
        return self.selected

    def root(self, kernel: Kernel) -> Nodes:
        """A batch of one node, in which every good is free."""
        states = np.zeros((1, len(kernel.goods)), np.int8)
        x = np.full(states.shape, 0.5, np.float32)
        shares = self.utilities == 0 if self.unserved else self.weights[:0]
        weights = np.tile(self.weights, 2) if self.has_needs else self.weights[:0]
        return Nodes(
            states, x, x, shares[None].astype(np.float32), weights[None].astype(np.float32)
        )

    def offer(self, kernel: Kernel, picks: Mask) -> bool:
        """Keep the best of these selections if it beats the best so far, and say whether it did."""
        rivals = np.concatenate([self.utilities[None], kernel.utilities(picks)])
        best = self.best_of(rivals)
        if best:
            self.accept(kernel.selection(picks[best - 1]), rivals[best].copy())
        return best > 0

    def contenders(self, utilities: Floats) -> Ints:
        """The rows of a selections x rows table that are worth offering."""
        best = self.best_of(np.concatenate([self.utilities[None], utilities]))
        return np.arange(best - 1, best) if best else np.arange(0)

    @abstractmethod
    def best_of(self, utilities: Floats) -> int:
        """The best row of a selections x rows table, compared exactly. The first wins a tie."""

    @abstractmethod
    def urgency(self, utilities: Floats) -> Floats:
        """Roughly what one more point for each row is worth. It guides swaps and proves nothing."""

    @abstractmethod
    def node_cells(self, kernel: Kernel) -> int:
        """About how many numbers `examine` works on for each node, which sizes the batches."""

    @abstractmethod
    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        """Bound a batch, offer the selections met on the way, and fix goods.

        Every node has a choice left. Returns those that may still hold a better selection, with
        their x and stakes set. The `root` is worth more effort: what it settles is gone for good.
        """
