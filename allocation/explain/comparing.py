"""Another selection beside the chosen one: what changes, and for whom."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from allocation.arrays import Mask
from allocation.instances import PublicGoods
from allocation.shares import personal_bests, round_robin_shares


@dataclass(frozen=True)
class Counts:
    """How many members, of those who value something, a selection treats in each way."""

    #: They value none of its goods.
    nothing: int
    #: It holds a good with their highest value.
    favored: int
    below_rrs: int
    below_prop: int


@dataclass(frozen=True)
class Alternative:
    """A selection, described by how it differs from the result."""

    added: tuple[int, ...]
    dropped: tuple[int, ...]
    #: One for each member.
    utilities: tuple[int, ...]
    #: How many members get more, and how many less, than from the result.
    gainers: int
    losers: int
    counts: Counts
    #: Time ran out, so this is the best found for the question that it answers.
    stopped: bool


class Comparer:
    """Measures every selection against the shares of one instance, whatever pins produced it."""

    def __init__(self, instance: PublicGoods, selected: Collection[int]) -> None:
        self._instance = instance
        self._selected = frozenset(selected)
        self._utilities = instance.utilities(selected)
        self._rrs = round_robin_shares(instance)
        self._bests = personal_bests(instance)

    def counts(self, selected: Collection[int]) -> Counts:
        instance = self._instance
        utilities, is_voter = instance.utilities(selected), instance.favorites > 0
        highest = instance.values.take(list(selected), axis=1).max(axis=1)
        return Counts(
            nothing=_count(is_voter & (utilities == 0)),
            favored=_count(is_voter & (highest == instance.favorites)),
            below_rrs=_count(utilities < self._rrs),
            below_prop=_count(utilities * instance.voters < self._bests),
        )

    def alternative(self, selected: Collection[int], *, stopped: bool = False) -> Alternative:
        utilities = self._instance.utilities(selected)
        return Alternative(
            added=tuple(sorted(set(selected) - self._selected)),
            dropped=tuple(sorted(self._selected.difference(selected))),
            utilities=tuple(utilities.tolist()),
            gainers=_count(utilities > self._utilities),
            losers=_count(utilities < self._utilities),
            counts=self.counts(selected),
            stopped=stopped,
        )


def _count(members: Mask) -> int:
    return int(np.count_nonzero(members))
