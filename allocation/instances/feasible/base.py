"""`Feasible`, the interface between the search and the limits on a selection.

A batch of nodes is a nodes x goods array of states: IN, FREE or OUT. A node is open if it is
feasible as far as `endings` can tell, and has a free good.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.highs import Program
from allocation.tolerance import TOLERANCE

IN, FREE, OUT = 1, 0, -1
#: Indexed by state. Added to prices, these put the settled goods first and last.
OFFSETS = np.array([0, np.inf, -np.inf], np.float32)


@dataclass(frozen=True)
class Endings:
    """A batch of nodes, divided by what is left to decide. Infeasible nodes are left out."""

    #: The nodes that need more search.
    is_open: Mask
    #: The selections of the nodes with no choice left.
    complete: Mask
    #: Selections that are completed by taking, or leaving out, any one of their `flips`.
    nearly: Mask
    flips: Mask

    @classmethod
    def of_settled(cls, states: Ints, is_feasible: Mask) -> "Endings":
        has_free = (states == FREE).any(axis=1)
        complete = states[is_feasible & ~has_free] == IN
        return cls(is_feasible & has_free, complete, complete[:0], complete[:0])


class Limit(NamedTuple):
    """One row of an integer program."""

    goods: Ints
    factors: Floats
    low: float
    high: float


class Feasible(ABC):
    #: The number of goods.
    goods: int
    #: No selection holds more goods than this.
    most_picks: int
    #: How much of the limit each good takes up.
    sizes: Floats | float = 1.0

    @abstractmethod
    def after(self, state: Ints) -> "Feasible":
        """The feasible set that remains for the free goods of one node."""

    @abstractmethod
    def allows(self, picks: Mask) -> Mask:
        """Which of these selections are feasible, in exact arithmetic."""

    @abstractmethod
    def addable(self, picks: Mask) -> Mask:
        """The goods that could still be added to one partial selection."""

    @abstractmethod
    def limits(self) -> list[Limit]:
        """The set as rows of an integer program."""

    @abstractmethod
    def endings(self, states: Ints) -> Endings:
        """Fix, in place, the goods that feasibility alone decides, and find the nodes that end."""

    @abstractmethod
    def chooser(self, states: Ints) -> Callable[[Floats], Mask | Floats]:
        """A function from prices to the dearest point of each open node's relaxation."""

    @abstractmethod
    def margins(self, prices: Floats, states: Ints) -> tuple[Floats, Floats]:
        """A bound on each open node's total price of free goods, and each good's margin.

        A positive margin is what the bound loses without the good, and a negative margin is what
        it loses with it.
        """

    @abstractmethod
    def resized(self, x: Floats, states: Ints) -> Floats:
        """A fractional selection near `x` that roughly fits each node. No proof rests on it."""

    @abstractmethod
    def rounded(self, priorities: Floats | Mask, states: Ints) -> Mask:
        """Feasible selections that favor the goods of high priority: at most one for each node."""

    def impose(self, program: Program) -> None:
        """Make the program's first columns a feasible selection."""
        program.make_whole(np.arange(self.goods))
        for limit in self.limits():
            program.add_row(*limit)

    def has_choice(self, states: Ints) -> Mask:
        """The nodes that may be given to `chooser` and `margins`."""
        return self.endings(states).is_open

    def may_replace(self, goods: slice) -> Mask | bool:
        """These goods x all goods: whether the row's can always take the column's place."""
        return True

    def listed(self, at_most: int) -> Mask | None:
        """Every selection, or None if there may be more than `at_most`."""
        if self.goods >= at_most.bit_length():
            return None
        picks = np.arange(1 << self.goods)[:, None] >> np.arange(self.goods) & 1 == 1
        return picks[self.allows(picks)]

    def narrowed(self, states: Ints) -> tuple[Ints, "Feasible"]:
        """Columns for each node that hold its free goods, and what is feasible within them."""
        return np.broadcast_to(np.arange(self.goods), states.shape), self

    def reach(self, values: Floats, states: Ints) -> Floats:
        """Nodes x rows: a bound on what the free goods can add for each row.

        `values` is nodes x rows x goods, with 0 for every settled good.
        """
        prices = values.reshape(-1, self.goods).astype(np.float64)
        totals, _ = self.margins(prices, states.repeat(values.shape[1], axis=0))
        return np.floor(totals * (1 + TOLERANCE)).reshape(values.shape[:2])

    def changes(self, picks: Mask, prices: Floats, count: int) -> tuple[Ints, Floats]:
        """About `count` ways to change one selection: some goods, and rows of -1, 0 or 1.

        Each way forces a cheap pick out or a dear good in, and mends the selection at these prices.
        """
        worth = prices / self.sizes
        order = worth.argsort()
        picked = picks[order]
        forced = np.concatenate([order[picked][: count // 2], order[~picked][-(count // 2) :]])
        states = np.zeros((len(forced), self.goods), np.int8)
        states[np.arange(len(forced)), forced] = np.where(picks[forced], OUT, IN)
        priorities = np.empty(self.goods)
        priorities[order] = np.arange(self.goods) + picked * self.goods
        moves = self.rounded(np.broadcast_to(priorities, states.shape), states) - 1.0 * picks
        goods = np.flatnonzero(moves.any(axis=0))
        return goods, moves[:, goods]


def stretched(part: Floats, free: Mask, size: Floats, whole: Floats, wanted: Floats) -> Floats:
    """Rescale `part`, the free goods' fractions, from `size` out of `whole` to the `wanted` size.

    Fractions that are too large are scaled down. Otherwise what each lacks of 1 is scaled down.
    """
    keep = np.minimum(wanted / (size + 1e-30), (whole - wanted) / (whole - size + 1e-30))
    return keep * part + np.where(size < wanted, 1 - keep, 0) * free
