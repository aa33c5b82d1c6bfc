"""Public goods: the group picks some goods, which every member then enjoys."""

import copy
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from allocation.arrays import Ints, Mask
from allocation.errors import InputError, WrongType, shown
from allocation.input_checks import good_numbers, number_list, value_table, whole_number
from allocation.instances.feasible import FREE, IN, OUT, ExactlyK, Feasible, WithinBudget
from allocation.instances.quotas import Quota, checked_quotas, within, witness
from allocation.instances.swaps import Swap, SwapFinder, swaps_of_one_pick
from allocation.ratings import Ratings

# With this limit, the sum of all costs stays well within 64 bits.
MAX_MONEY = 10**14
MAX_WEIGHT = 10**6

Model = Literal["picks", "budget", "decisions", "private"]
#: Some goods, and how many of them a selection holds.
Pool = tuple[list[int], int]
#: A name for each good, and the question that each answers if there are any.
Labels = tuple[Sequence[str], Sequence[str] | None]


class PublicGoods:
    """Pick exactly `k` goods, or any goods whose `costs` add up to at most the `budget`.

    Args:
        values: A members x goods table of whole numbers, each 0 or more.
        include: The goods that must be picked (pins), numbered from 0.
        exclude: The goods that must not be picked (vetoes).
        quotas: Limits on the picks from some sets of goods. They need `k`.
        weights: For each row, the number of identical members that it stands for.
    """

    #: Whether each good goes to one member.
    has_owners = False

    def __init__(
        self,
        values: ArrayLike,
        k: int | None = None,
        *,
        costs: ArrayLike | None = None,
        budget: int | None = None,
        include: Iterable[int] = (),
        exclude: Iterable[int] = (),
        quotas: Iterable[Quota] = (),
        weights: ArrayLike | None = None,
    ) -> None:
        self.values: Ints = value_table(values)
        members, goods = self.values.shape
        if (k is None) == (budget is None) or (costs is None) != (budget is None):
            raise InputError("Give either k, or costs and a budget.")
        self.k = None if k is None else whole_number(k, "k")
        self.costs = None if costs is None else number_list(costs, goods, "costs", 0, MAX_MONEY)
        self.budget = None if budget is None else whole_number(budget, "budget")
        self.include = good_numbers(include, goods, "include")
        self.exclude = good_numbers(exclude, goods, "exclude")
        self.quotas = checked_quotas(quotas, goods)
        self.weights: Ints = _checked_weights(weights, members)
        #: Each member's highest value. It is 0 for an indifferent member.
        self.favorites: Ints = self.values.max(axis=1).astype(np.int64)
        #: The number of members who value something. It is the n in the formula of every share.
        self.voters = int(self.weights[self.favorites > 0].sum())
        #: How many whole turns each member would get, floor(k / n). A budget has no turns.
        self.turns = (self.k or 0) // self.voters
        #: The most turns that a member takes in the selection from which a search starts.
        self.most_turns = self.turns
        self.model: Model = "budget" if k is None else "picks"
        #: The vetoes that the group itself set. Unlike `exclude`, `narrowed` adds nothing to them.
        self.vetoed = self.exclude
        self._check()
        self._arrange()

    def __repr__(self) -> str:
        members, goods = self.values.shape
        limit = f"budget={self.budget}" if self.k is None else f"k={self.k}"
        return f"<PublicGoods: {members} members, {goods} goods, {limit}>"

    def utilities(self, selected: Iterable[int]) -> Ints:
        """Each member's total value for these goods."""
        try:
            picks = self.values.take(np.array(list(selected), np.intp), axis=1)
        except (TypeError, ValueError, IndexError, OverflowError):
            raise WrongType(f"selected must list goods' numbers, not {shown(selected)}.") from None
        return picks.sum(axis=1, dtype=np.int64)  # type: ignore[no-any-return]

    @property
    def goods(self) -> "PublicGoods":
        """The instance as public goods, which is what the search works on."""
        return self

    def picks_of(self, selected: Iterable[int], name: str = "selected") -> tuple[int, ...]:
        """Check a selection like `Result.selected`, and give its numbers among `goods`."""
        return good_numbers(selected, len(self.state), name)

    def from_goods(self, goods: Iterable[int]) -> tuple[int, ...]:
        """The reverse of `picks_of`."""
        return tuple(sorted(goods))

    def good_of(self, choice: Any) -> int:
        """Check one thing that could be chosen, and give its number among `goods`."""
        return self.picks_of([choice], "good")[0]

    def choice_of(self, good: int) -> int:
        """The reverse of `good_of`."""
        return good

    def labels(self, ratings: Ratings) -> Labels:
        return ratings.items, None

    def pools(self) -> list[Pool]:
        """Where a selection's picks come from, apart from pins and quotas. A budget has none."""
        free = np.flatnonzero(self.state == FREE).tolist()
        return [(free, self.k - len(self.include))] if self.k else []

    def swap_finder(self, picks: Sequence[int]) -> SwapFinder:
        drops = np.setdiff1d(np.array(picks, int), self.include)
        adds = np.setdiff1d(np.arange(len(self.state)), [*picks, *self.exclude])
        return swaps_of_one_pick(self.values, self.quotas, picks, drops, adds)

    def goods_in(self, swap: Swap) -> tuple[int, int]:
        """The numbers among `goods` of what a swap drops and adds."""
        return swap.drop, swap.add

    def envied(self, picks: Sequence[int]) -> Sequence[tuple[int, ...] | None]:
        """For each member: None, since nobody owns a good."""
        return [None] * len(self.weights)

    def reordered(self, order: Sequence[int]) -> "PublicGoods":
        """The instance whose good j is this one's good `order[j]`."""
        place = {good: j for j, good in enumerate(order)}

        def moved(goods: Iterable[int]) -> tuple[int, ...]:
            return tuple(sorted(place[good] for good in goods))

        other = copy.copy(self)
        other.values = self.values.take(order, axis=1)
        other.costs = None if self.costs is None else self.costs.take(order)
        other.include, other.exclude = moved(self.include), moved(self.exclude)
        other.vetoed = moved(self.vetoed)
        other.quotas = tuple(map(copy.copy, self.quotas))
        for quota in other.quotas:
            quota.goods = moved(quota.goods)
        other._arrange(self.witness.take(order))
        return other

    def narrowed(self, include: Iterable[int] = (), exclude: Iterable[int] = ()) -> "PublicGoods":
        """The instance with further pins and vetoes. Raises if no selection can obey them."""
        other = copy.copy(self)
        other.include = tuple(sorted({*self.include, *include}))
        other.exclude = tuple(sorted({*self.exclude, *exclude}))
        other._check()
        other._arrange()
        return other

    def _check(self) -> None:
        goods, k = self.values.shape[1], self.k
        if both := set(self.include) & set(self.exclude):
            raise InputError(f"Good {min(both)} is in both include and exclude.")
        if k is None:
            return
        if not 1 <= k <= goods:
            raise InputError(f"k is {k}, but it must be from 1 to {goods}, the number of goods.")
        if len(self.include) > k:
            raise InputError(f"include names {len(self.include)} goods, but k is only {k}.")
        if (left := goods - len(self.exclude)) < k:
            raise InputError(f"exclude leaves only {left} of the goods, but k is {k}.")

    def _arrange(self, known: Mask | None = None) -> None:
        """Set `state`, `witness` and `feasible`. `known` is a selection that meets the quotas."""
        goods = self.values.shape[1]
        #: Each good's state before any search: IN if pinned, OUT if never to be picked, else FREE.
        self.state: Ints = np.full(goods, FREE, np.int8)
        self.state[list(self.include)], self.state[list(self.exclude)] = IN, OUT
        #: Under a budget or quotas, some feasible selection.
        self.witness: Mask = self.state == IN
        #: The feasible set, before pins and vetoes.
        self.feasible: Feasible
        if self.k is None:
            self._arrange_budget()
        elif self.quotas:
            self.feasible = within(self.quotas, goods, self.k)
            self.witness = witness(self.quotas, self.k, self.state) if known is None else known
        else:
            self.feasible = ExactlyK(goods, self.k)

    def _arrange_budget(self) -> None:
        assert self.costs is not None
        assert self.budget is not None
        if self.quotas:
            raise InputError("quotas go with k, and not with a budget.")
        if not 0 <= self.budget <= MAX_MONEY:
            raise InputError(f"budget is {self.budget}, but it must be from 0 to {MAX_MONEY:,}.")
        left = self.budget - int(self.costs[self.witness].sum())
        if left < 0:
            raise InputError(f"The goods in include cost {-left:,} more than the budget.")
        self.feasible = WithinBudget(self.costs, self.budget)
        # Money left over is not spent on what nobody values.
        useless = (self.costs > left) | ~self.values.any(axis=0)
        self.state[useless & (self.state == FREE)] = OUT


def _checked_weights(weights: ArrayLike | None, members: int) -> Ints:
    if weights is None:
        return np.ones(members, np.int64)
    checked = number_list(weights, members, "weights", 1, MAX_WEIGHT)
    if checked.sum() > MAX_WEIGHT:
        raise InputError(f"weights add up to {checked.sum():,}; the limit is {MAX_WEIGHT:,}.")
    return checked
