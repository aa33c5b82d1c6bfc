"""Public decisions and private goods. Both pick exactly one from each of several sets of goods."""

import copy
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from allocation.arrays import Ints
from allocation.errors import InputError, WrongType
from allocation.input_checks import (
    MAX_CELLS,
    MAX_GOODS,
    good_numbers,
    is_list,
    number_list,
    value_table,
)
from allocation.instances.public_goods import PublicGoods
from allocation.instances.quotas import Quota


class PublicDecisions:
    """Choose one alternative for each issue. `tables` has a members x alternatives table for each.

    A row with a weight stands for so many identical members.
    """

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

    def from_goods(self, goods: Iterable[int]) -> tuple[int, ...]:
        return tuple((np.array(sorted(goods)) - self.starts).tolist())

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


class _OneOfEach(PublicGoods):
    """Exactly one good from each issue. These quotas never overlap, so `MAX_QUOTAS` is waived."""

    def __init__(self, values: Ints, starts: Ints, sizes: Ints, weights: ArrayLike | None) -> None:
        super().__init__(values, len(sizes), weights=weights)
        self.quotas = tuple(
            Quota(range(start, start + size), at_least=1, at_most=1)
            for start, size in zip(starts.tolist(), sizes.tolist(), strict=True)
        )
        self._arrange(np.isin(np.arange(values.shape[1]), starts))


Instance = PublicGoods | PublicDecisions


def as_goods(instance: Instance) -> PublicGoods:
    if not isinstance(instance, Instance):
        raise WrongType(
            "instance must be a PublicGoods, PrivateGoods or PublicDecisions, "
            f"not a {type(instance).__name__}."
        )
    return instance if isinstance(instance, PublicGoods) else instance.goods


def picks_of(
    instance: Instance, selected: Iterable[int], name: str = "selected"
) -> tuple[int, ...]:
    """Turn a selection in the form of `Result.selected` into ascending numbers of goods."""
    if isinstance(instance, PublicDecisions):
        return tuple(instance.to_goods(selected).tolist())
    return good_numbers(selected, instance.values.shape[1], name)
