"""The problems that can be solved and audited."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from allocation.arrays import Ints, Mask
from allocation.checks import good_numbers, value_table, whole_number
from allocation.errors import InputError


class PublicGoods:
    """Pick exactly `k` goods, which every member then enjoys.

    `values` is members x goods, in whole numbers of 0 or more. The goods in `include` must be
    picked, and those in `exclude` must not.
    """

    def __init__(
        self,
        values: ArrayLike,
        k: int,
        *,
        include: Iterable[int] = (),
        exclude: Iterable[int] = (),
    ) -> None:
        self.values: Ints = value_table(values)
        goods = self.values.shape[1]
        self.k = whole_number(k, "k")
        if not 1 <= self.k <= goods:
            raise InputError(f"k is {k}, but it must be from 1 to {goods}, the number of goods.")
        self.include = good_numbers(include, goods, "include")
        self.exclude = good_numbers(exclude, goods, "exclude")
        self._check_pins()
        #: Each member's highest value. It is 0 for an indifferent member.
        self.favorites: Ints = self.values.max(axis=1).astype(np.int64)
        #: The n of every share: the members who value something.
        self.voters = int(np.count_nonzero(self.favorites))
        #: How many whole turns each member would get, floor(k / n).
        self.turns = self.k // self.voters

    def __repr__(self) -> str:
        members, goods = self.values.shape
        return f"<PublicGoods: {members} members, {goods} goods, k={self.k}>"

    def open_goods(self) -> Mask:
        """The goods that are neither pinned nor vetoed."""
        is_open = np.ones(self.values.shape[1], bool)
        is_open[[*self.include, *self.exclude]] = False
        return is_open

    def utilities(self, selected: Iterable[int]) -> Ints:
        """Each member's total value for these goods."""
        picks = self.values.take(list(selected), axis=1)
        return picks.sum(axis=1, dtype=np.int64)  # type: ignore[no-any-return]

    def _check_pins(self) -> None:
        if both := set(self.include) & set(self.exclude):
            raise InputError(f"Good {min(both)} is in both include and exclude.")
        if len(self.include) > self.k:
            raise InputError(f"include names {len(self.include)} goods, but k is only {self.k}.")
        if (left := self.values.shape[1] - len(self.exclude)) < self.k:
            raise InputError(f"exclude leaves only {left} of the goods, but k is {self.k}.")
