"""Check any selection against each member's shares, in exact arithmetic."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from allocation.decisions import Instance, PrivateGoods, PublicDecisions, as_goods, picks_of
from allocation.shares import personal_bests, round_robin_shares
from allocation.swapping import Swap, SwapFinder, changes_of_one_issue, swaps_of_one_pick


@dataclass(frozen=True)
class MemberAudit:
    utility: int
    personal_best: int
    #: The proportional share: personal best / n.
    prop: Fraction
    #: The round-robin share: what taking turns would guarantee.
    rrs: int
    #: The member values nothing, and so meets every share.
    indifferent: bool
    #: The member's best single swap. None where Prop is met already or no swap helps.
    swap: Swap | None
    #: False under a budget, where one good cannot simply take another's place.
    has_swaps: bool = True
    #: For private goods: the members whom this one envies by more than one good.
    envied: tuple[int, ...] | None = None

    @property
    def meets_prop(self) -> bool:
        return self.utility >= self.prop

    @property
    def meets_ef1(self) -> bool | None:
        """Envy-free up to one good. None but for private goods."""
        return None if self.envied is None else not self.envied

    @property
    def meets_prop1(self) -> bool | None:
        """None under a budget, where Prop1 is not defined."""
        if not self.has_swaps:
            return None
        return self.meets_prop or (self.swap is not None and self.swap.utility >= self.prop)

    @property
    def meets_rrs(self) -> bool:
        return self.utility >= self.rrs


@dataclass(frozen=True)
class Audit:
    members: tuple[MemberAudit, ...]
    #: The n of every share: the members who value something.
    voters: int
    #: floor(k / n), with k the number of issues if there are any. It is 0 under a budget.
    turns: int


def audit(instance: Instance, selected: Iterable[int]) -> Audit:
    """What each member gets from `selected`, beside their shares. It need not be feasible."""
    goods, picks = as_goods(instance), picks_of(instance, selected)
    best_swap: SwapFinder | None = None
    if isinstance(instance, PublicDecisions):
        best_swap = changes_of_one_issue(instance, picks)
    else:
        best_swap = swaps_of_one_pick(instance, picks) if instance.k else None
    figures = zip(
        goods.utilities(picks).tolist(),
        personal_bests(instance).tolist(),
        round_robin_shares(instance).tolist(),
        goods.favorites.tolist(),
        _envied(instance, picks),
        strict=True,
    )
    members = tuple(
        MemberAudit(
            utility=utility,
            personal_best=best,
            prop=Fraction(best, goods.voters),
            rrs=rrs,
            indifferent=favorite == 0,
            swap=best_swap(member, utility)
            if best_swap and utility * goods.voters < best
            else None,
            has_swaps=best_swap is not None,
            envied=envied,
        )
        for member, (utility, best, rrs, favorite, envied) in enumerate(figures)
    )
    return Audit(members, goods.voters, goods.turns)


def _envied(instance: Instance, picks: tuple[int, ...]) -> list[tuple[int, ...] | None]:
    """For each member, those whose goods they prefer even without the best one of them."""
    if not isinstance(instance, PrivateGoods):
        return [None] * len(instance.weights)
    values, owners = instance.values, np.array(instance.from_goods(picks))
    bundles = [values[:, owners == owner] for owner in range(len(values))]
    less_one = [each.sum(axis=1, dtype=np.int64) - each.max(axis=1, initial=0) for each in bundles]
    envies = instance.goods.utilities(picks)[:, None] < np.array(less_one).T
    return [tuple(np.flatnonzero(row).tolist()) for row in envies]
