"""Check any selection against each member's shares (Prop, Prop1, RRS, EF1), in exact arithmetic."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from allocation.arrays import Mask
from allocation.checks import EJR, PROP1
from allocation.clock import Clock
from allocation.input_checks import seconds
from allocation.instances.claims import Claim, Claims, loved_goods
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.swaps import Swap
from allocation.shares import personal_bests, round_robin_shares


@dataclass(frozen=True)
class MemberAudit:
    utility: int
    personal_best: int
    #: The proportional share: personal best / n.
    prop: Fraction
    #: The round-robin share: what taking turns would guarantee.
    rrs: int
    #: True for a member who values nothing, and who therefore meets every share.
    indifferent: bool
    #: The member's best single swap. None where Prop is met already or no swap helps.
    swap: Swap | None
    #: False under a budget, where one good cannot simply take another's place.
    has_swaps: bool = True
    #: For private goods: the members whom this one envies by more than one good.
    envied: tuple[int, ...] | None = None
    #: How many of the picks the member loves.
    loved_picks: int = 0
    #: How many loved picks they can claim alone: floor(k / n), or all that they love if fewer.
    loved_due: int = 0

    @property
    def meets_prop(self) -> bool:
        return self.utility >= self.prop

    @property
    def meets_ef1(self) -> bool | None:
        """Whether the member is envy-free up to one good. None unless the goods are private."""
        return None if self.envied is None else not self.envied

    @property
    def meets_prop1(self) -> bool | None:
        """Whether the member is at most one swap from Prop. None under a budget."""
        if not self.has_swaps:
            return None
        return self.meets_prop or (self.swap is not None and self.swap.utility >= self.prop)

    @property
    def meets_rrs(self) -> bool:
        return self.utility >= self.rrs


@dataclass(frozen=True)
class Audit:
    members: tuple[MemberAudit, ...]
    #: The number of members who value something. It is the n in the formula of every share.
    voters: int
    #: floor(k / n), with k the number of issues if there are any. It is 0 under a budget.
    turns: int
    #: Whether every group is represented (EJR+). None unless k public goods are picked.
    meets_ejr: bool | None = None
    #: If not, the claim that is broken: the good, the level and the members.
    broken_claim: Claim | None = None
    #: True if time ran out. Some shares are then upper limits: one that is shown as met is met,
    #: but one that is shown as missed may be met too.
    stopped: bool = False


def audit(instance: Instance, selected: Iterable[int], *, time_limit: float | None = None) -> Audit:
    """Measure any selection against each member's shares, whichever rule or person chose it.

    Args:
        instance: The values, and which selections are allowed.
        selected: A selection in the form of `Result.selected`. It need not be feasible.
        time_limit: Seconds for the searches that shares need under a budget or overlapping quotas.

    Returns:
        Each member's utility, shares and best swap, and whether every group is represented.
        docs/users/rules.md defines the terms.
    """
    goods, picks = as_goods(instance), instance.picks_of(selected)
    best_swap = instance.swap_finder(picks) if instance.model in PROP1.models else None
    claims = Claims(goods) if instance.model in EJR.models else None
    loves = claims.loves if claims else loved_goods(goods)
    clock, unfinished = Clock(seconds(time_limit, "time_limit")), list[int]()
    shares = round_robin_shares(instance, clock, unfinished)
    figures = zip(
        goods.utilities(picks).tolist(),
        personal_bests(instance, clock, unfinished).tolist(),
        shares.tolist(),
        goods.favorites.tolist(),
        instance.envied(picks),
        *loved_counts(loves, picks, goods.turns if claims else 0),
        strict=True,
    )
    n = goods.voters
    members = tuple(
        MemberAudit(
            utility=utility,
            personal_best=best,
            prop=Fraction(best, n),
            rrs=rrs,
            indifferent=favorite == 0,
            swap=best_swap(member, utility) if best_swap and utility * n < best else None,
            has_swaps=best_swap is not None,
            envied=envied,
            loved_picks=loved,
            loved_due=due,
        )
        for member, (utility, best, rrs, favorite, envied, loved, due) in enumerate(figures)
    )
    broken = claims.broken(picks) if claims else None
    return Audit(
        members, n, goods.turns, broken is None if claims else None, broken, bool(unfinished)
    )


def loved_counts(loves: Mask, picks: Sequence[int], turns: int) -> tuple[list[int], list[int]]:
    """Each member's `loved_picks`, and each member's `loved_due`."""
    held = loves.take(np.array(picks, np.intp), axis=1).sum(axis=1)
    return held.tolist(), np.minimum(loves.sum(axis=1), turns).tolist()
