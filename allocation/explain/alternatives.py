"""Comparing another selection with the chosen one: what would change, and for whom."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from allocation.arrays import Mask
from allocation.auditing import audit
from allocation.checks import EF1
from allocation.core_check import CoreCheck
from allocation.instances.claims import Claims, loved_goods
from allocation.instances.decisions import Instance, as_goods
from allocation.results import Result


@dataclass(frozen=True)
class Counts:
    """How many members, of those who value something, a selection treats in each way."""

    #: Members who value none of the selected goods.
    nothing: int
    #: Members who get a good to which they gave their highest value.
    favored: int
    below_rrs: int
    below_prop: int
    #: For private goods: members who envy someone by more than one good.
    envious: int | None = None
    #: Members who get a good that they love.
    loved: int = 0


@dataclass(frozen=True)
class Alternative:
    """A selection, described by how it differs from the result.

    For decisions and private goods, `added` and `dropped` are numbers among `instance.goods`.
    """

    added: tuple[int, ...]
    dropped: tuple[int, ...]
    #: Each member's utility from this selection.
    utilities: tuple[int, ...]
    #: How many members get more, and how many less, than from the result.
    gainers: int
    losers: int
    counts: Counts
    #: True if time ran out, so that this selection is only the best that was found.
    stopped: bool
    #: Under a budget, what the selection costs.
    spent: int | None = None
    #: Whether it represents every group. None unless k public goods are picked.
    meets_ejr: bool | None = None
    #: Whether it is in the core. Only the most popular selection is checked for that.
    core: CoreCheck | None = None


class Comparer:
    """Measures every selection against the shares of one instance, whatever pins produced it.

    Selections are numbers among the instance's goods.
    """

    def __init__(self, instance: Instance, result: Result, time_limit: float | None = None) -> None:
        self._instance, self._goods = instance, as_goods(instance)
        self._selected = frozenset(instance.picks_of(result.selected))
        self._utilities = self._goods.utilities(self._selected)
        self.audit = audit(instance, result.selected, time_limit=time_limit)
        self.claims = None if self.audit.meets_ejr is None else Claims(self._goods)
        self._loves = self.claims.loves if self.claims else loved_goods(self._goods)
        self._rrs = np.array([member.rrs for member in self.audit.members])
        self._bests = np.array([member.personal_best for member in self.audit.members])

    @property
    def has_shares(self) -> bool:
        """Whether anyone has a positive round-robin share."""
        return bool(self._rrs.any())

    def counts(self, selected: Collection[int]) -> Counts:
        goods = self._goods
        utilities, is_voter = goods.utilities(selected), goods.favorites > 0
        highest = goods.values.take(np.array(list(selected), np.intp), axis=1).max(1, initial=0)
        return Counts(
            nothing=self._count(is_voter & (utilities == 0)),
            favored=self._count(is_voter & (highest == goods.favorites)),
            below_rrs=self._count(utilities < self._rrs),
            below_prop=self._count(utilities < -(-self._bests // goods.voters)),
            envious=self._envious(selected),
            loved=self._count(self._loves[:, list(selected)].sum(axis=1) > 0),
        )

    def alternative(self, selected: Collection[int], *, stopped: bool = False) -> Alternative:
        utilities, costs = self._goods.utilities(selected), self._goods.costs
        return Alternative(
            added=tuple(sorted(set(selected) - self._selected)),
            dropped=tuple(sorted(self._selected.difference(selected))),
            utilities=tuple(utilities.tolist()),
            gainers=self._count(utilities > self._utilities),
            losers=self._count(utilities < self._utilities),
            counts=self.counts(selected),
            stopped=stopped,
            spent=None if costs is None else int(costs[list(selected)].sum()),
            meets_ejr=self.claims.broken(selected) is None if self.claims else None,
        )

    def _count(self, members: Mask) -> int:
        return int(self._goods.weights[members].sum())

    def _envious(self, selected: Collection[int]) -> int | None:
        if self._instance.model not in EF1.models:
            return None
        return sum(map(bool, self._instance.envied(sorted(selected))))
