"""Check any selection against each member's shares, in exact arithmetic."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from allocation.checks import good_numbers
from allocation.instances import PublicGoods
from allocation.shares import personal_bests, round_robin_shares


@dataclass(frozen=True)
class Swap:
    """Replacing the pick `drop` by the good `add` would give the member `utility`."""

    drop: int
    add: int
    utility: int


@dataclass(frozen=True)
class MemberAudit:
    utility: int
    personal_best: int
    #: The proportional share: personal best / n.
    prop: Fraction
    #: The round-robin share: the value of the member's own best floor(k / n) goods.
    rrs: int
    #: The member values nothing, and so meets every share.
    indifferent: bool
    #: The member's best single swap. None where Prop is met already or no swap helps.
    swap: Swap | None

    @property
    def meets_prop(self) -> bool:
        return self.utility >= self.prop

    @property
    def meets_prop1(self) -> bool:
        return self.meets_prop or (self.swap is not None and self.swap.utility >= self.prop)

    @property
    def meets_rrs(self) -> bool:
        return self.utility >= self.rrs


@dataclass(frozen=True)
class Audit:
    members: tuple[MemberAudit, ...]
    #: The n of every share: the members who value something.
    voters: int
    #: floor(k / n). At 0, turns cannot go round and every round-robin share is 0.
    turns: int


def audit(instance: PublicGoods, selected: Iterable[int]) -> Audit:
    """What each member gets from `selected`, which may be any set of goods, beside their shares."""
    picks = good_numbers(selected, instance.values.shape[1], "selected")
    droppable = sorted(set(picks) - set(instance.include))
    addable = sorted(set(range(instance.values.shape[1])) - {*picks, *instance.exclude})

    def best_swap(member: int, utility: int) -> Swap | None:
        if not droppable or not addable:
            return None
        row = instance.values[member]
        drop, add = droppable[row[droppable].argmin()], addable[row[addable].argmax()]
        gain = int(row[add]) - int(row[drop])
        return Swap(drop, add, utility + gain) if gain > 0 else None

    figures = zip(
        instance.utilities(picks).tolist(),
        personal_bests(instance).tolist(),
        round_robin_shares(instance).tolist(),
        instance.favorites.tolist(),
        strict=True,
    )
    members = tuple(
        MemberAudit(
            utility=utility,
            personal_best=best,
            prop=Fraction(best, instance.voters),
            rrs=rrs,
            indifferent=favorite == 0,
            swap=best_swap(member, utility) if utility * instance.voters < best else None,
        )
        for member, (utility, best, rrs, favorite) in enumerate(figures)
    )
    return Audit(members, instance.voters, instance.turns)
