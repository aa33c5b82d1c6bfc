"""Public decisions and private goods. Both pick exactly one from each of several sets of goods."""

import copy
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from allocation.arrays import Ints
from allocation.errors import InputError, WrongType, shown
from allocation.input_checks import (
    MAX_CELLS,
    MAX_GOODS,
    is_list,
    number_list,
    value_table,
)
from allocation.instances.public_goods import Labels, Model, Pool, PublicGoods
from allocation.instances.quotas import Quota
from allocation.instances.swaps import Swap, SwapFinder
from allocation.ratings import Ratings


class PublicDecisions:
    """Choose one alternative for each issue. `tables` has a members x alternatives table for each.

    A row with a weight stands for so many identical members.
    """

    model: Model = "decisions"
    has_owners = False
    #: There is no number of picks to set, and no quota.
    k: None = None
    quotas: tuple[Quota, ...] = ()

    def __init__(self, tables: Sequence[ArrayLike], *, weights: ArrayLike | None = None) -> None:
        if not is_list(tables) or not len(tables):
            raise InputError("tables must be a list with one table of values for each issue.")
        checked = [value_table(each, f"tables[{i}]", blank=True) for i, each in enumerate(tables)]
        for i, table in enumerate(checked):
            if len(table) != len(checked[0]):
                raise InputError(
                    f"tables[{i}] has {len(table)} rows, but tables[0] has {len(checked[0])}: "
                    "every issue needs one for each member."
                )
        self._arrange(np.hstack(checked), [table.shape[1] for table in checked], weights)

    def _arrange(self, values: Ints, sizes: list[int], weights: ArrayLike | None) -> None:
        #: How many alternatives each issue has.
        self.sizes: Ints = np.array(sizes)
        #: The number, among `goods`, of each issue's first alternative.
        self.starts: Ints = self.sizes.cumsum() - self.sizes
        #: The same problem as public goods: every alternative of every issue, in order.
        self.goods: PublicGoods = _OneOfEach(values, self.starts, self.sizes, weights)
        self.voters, self.weights = self.goods.voters, self.goods.weights
        self.most_turns = len(sizes)

    def __repr__(self) -> str:
        return f"<PublicDecisions: {len(self.weights)} members, {len(self.sizes)} issues>"

    def utilities(self, selected: Iterable[int]) -> Ints:
        """Each member's total value for one choice for each issue."""
        return self.goods.utilities(self.to_goods(selected))

    def to_goods(self, selected: Any) -> Ints:
        """One choice for each issue, as numbers among `goods`."""
        listed = list(selected) if isinstance(selected, Iterable) else selected
        choices = number_list(listed, len(self.sizes), "selected", 0, MAX_GOODS)
        if len(wrong := np.flatnonzero(choices >= self.sizes)):
            issue, last = wrong[0], self.sizes[wrong[0]] - 1
            raise InputError(f"selected[{issue}] is {choices[issue]}, but it must be 0 to {last}.")
        return self.starts + choices

    def picks_of(self, selected: Iterable[int], name: str = "selected") -> tuple[int, ...]:
        return tuple(self.to_goods(selected).tolist())

    def from_goods(self, goods: Iterable[int]) -> tuple[int, ...]:
        picks = np.array(sorted(goods), np.int64)
        if not np.array_equal(self.starts.searchsorted(picks, "right") - 1, range(len(self.sizes))):
            raise InputError("The result must have one answer to each question.")
        return tuple((picks - self.starts).tolist())

    def good_of(self, choice: Any) -> int:
        if not is_list(choice):
            what = shown(choice)
            raise InputError(f"good must be a pair of an issue and its alternative, not {what}.")
        issue, answer = number_list(choice, 2, "good", 0, len(self.goods.state)).tolist()
        if issue >= len(self.sizes) or answer >= self.sizes[issue]:
            raise InputError(f"There is no issue {issue} with an alternative {answer}.")
        return int(self.starts[issue] + answer)

    def choice_of(self, good: int) -> tuple[int, int]:
        issue = int(self.starts.searchsorted(good, "right")) - 1
        return issue, good - int(self.starts[issue])

    def labels(self, ratings: Ratings) -> Labels:
        sizes = enumerate(self.sizes.tolist(), 1)
        numbered = [f"Question {number}" for number, size in sizes for _ in range(size)]
        return ratings.items, ratings.questions or numbered

    def pools(self) -> list[Pool]:
        return [(list(issue.goods), 1) for issue in self.goods.quotas]

    def swap_finder(self, picks: Sequence[int]) -> SwapFinder:
        values, chosen = self.goods.values, self.from_goods(picks)
        gains = self.issue_bests() - values.take(picks, axis=1)

        def best_swap(member: int, utility: int) -> Swap | None:
            issue = int(gains[member].argmax())
            start, gain = self.starts[issue], int(gains[member, issue])
            add = int(values[member, start : start + self.sizes[issue]].argmax())
            return Swap(chosen[issue], add, utility + gain, issue) if gain else None

        return best_swap

    def goods_in(self, swap: Swap) -> tuple[int, int]:
        start = int(self.starts[swap.issue])
        return start + swap.drop, start + swap.add

    def envied(self, picks: Sequence[int]) -> Sequence[tuple[int, ...] | None]:
        return self.goods.envied(picks)

    def narrowed(self, include: Iterable[int] = (), exclude: Iterable[int] = ()) -> Self:
        """The instance with some of `goods` pinned or vetoed for `solve`. No share changes."""
        other = copy.copy(self)
        other.goods = self.goods.narrowed(include, exclude)
        return other

    def issue_bests(self) -> Ints:
        """Members x issues: each member's highest value in each issue."""
        return np.maximum.reduceat(self.goods.values, self.starts, axis=1)


class PrivateGoods(PublicDecisions):
    """Give each good to one member. Each good is an issue whose alternatives are its owners."""

    model, has_owners = "private", True

    def __init__(self, values: ArrayLike) -> None:
        self.values: Ints = value_table(values)
        members, goods = self.values.shape
        if members * goods > MAX_GOODS:
            raise InputError(
                f"Private goods are limited to {MAX_GOODS:,} cells (members times goods), "
                f"and the table has {members * goods:,}."
            )
        if members * members * goods > MAX_CELLS:
            raise InputError(f"{members:,} members are too many for {goods:,} private goods.")
        owned = self.values[:, :, None] * np.eye(members, dtype=np.int32)[:, None, :]
        self._arrange(owned.reshape(members, -1), [members] * goods, None)

    def __repr__(self) -> str:
        return f"<PrivateGoods: {len(self.weights)} members, {len(self.sizes)} goods>"

    def labels(self, ratings: Ratings) -> Labels:
        asked = [item for item in ratings.items for _ in ratings.members]
        return [*ratings.members] * len(ratings.items), asked

    def envied(self, picks: Sequence[int]) -> list[tuple[int, ...]]:
        """For each member, the others whose bundle they prefer even without its best good."""
        owners = np.array(self.from_goods(picks))
        bundles = [self.values[:, owners == owner] for owner in range(len(self.values))]
        less_one = [own.sum(axis=1, dtype=np.int64) - own.max(axis=1, initial=0) for own in bundles]
        envies = self.goods.utilities(picks)[:, None] < np.array(less_one).T
        return [tuple(np.flatnonzero(row).tolist()) for row in envies]


class _OneOfEach(PublicGoods):
    """Exactly one good from each issue. These quotas never overlap, so `MAX_QUOTAS` is waived."""

    def __init__(self, values: Ints, starts: Ints, sizes: Ints, weights: ArrayLike | None) -> None:
        super().__init__(values, len(sizes), weights=weights)
        self.quotas = tuple(
            Quota(range(start, start + size), at_least=1, at_most=1)
            for start, size in zip(starts.tolist(), sizes.tolist(), strict=True)
        )
        self._arrange(np.isin(np.arange(values.shape[1]), starts))


#: Whatever depends on the model is an attribute or a method of both. `PublicGoods` describes each.
Instance = PublicGoods | PublicDecisions


def as_goods(instance: Instance) -> PublicGoods:
    """The `goods` of a caller's argument, which is refused unless it is an instance."""
    if not isinstance(instance, Instance):
        raise WrongType(
            "instance must be a PublicGoods, PrivateGoods or PublicDecisions, "
            f"not a {type(instance).__name__}."
        )
    return instance.goods
