"""Check any selection against each member's shares (Prop, Prop1, RRS, EF1), in exact arithmetic."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from allocation.arrays import Ints, Mask
from allocation.checks import EF1, EJR, PROP1
from allocation.clock import Clock
from allocation.input_checks import seconds
from allocation.instances.claims import Claim, Claims, loved_goods
from allocation.instances.decisions import (
    Instance,
    PrivateGoods,
    PublicDecisions,
    as_goods,
    picks_of,
)
from allocation.instances.names import model_of
from allocation.instances.public_goods import PublicGoods
from allocation.shares import personal_bests, round_robin_shares


@dataclass(frozen=True)
class Swap:
    """Replacing the pick `drop` by the good `add` would give the member `utility`.

    For decisions, `drop` and `add` are alternatives of `issue`. For private goods, `issue` is the
    good, and `drop` and `add` are its old and its new owner.
    """

    drop: int
    add: int
    utility: int
    issue: int | None = None


#: Takes a member and their utility, and returns their best swap, or None if no swap helps.
SwapFinder = Callable[[int, int], Swap | None]


def swaps_of_one_pick(instance: PublicGoods, picks: tuple[int, ...]) -> SwapFinder:
    """Find swaps that keep to the pins and vetoes, and take no quota further from being met."""
    goods = np.arange(instance.values.shape[1])
    drops = np.setdiff1d(np.array(picks, int), instance.include)
    adds = np.setdiff1d(goods, [*picks, *instance.exclude])
    options = _allowed_pairs(instance, picks, drops, adds) if len(drops) and len(adds) else []

    def best_swap(member: int, utility: int) -> Swap | None:
        row, best = instance.values[member], None
        for some_drops, some_adds in options:
            drop, add = some_drops[row[some_drops].argmin()], some_adds[row[some_adds].argmax()]
            after = utility + int(row[add]) - int(row[drop])
            if after > (best.utility if best else utility):
                best = Swap(int(drop), int(add), after)
        return best

    return best_swap


def changes_of_one_issue(instance: PublicDecisions, picks: tuple[int, ...]) -> SwapFinder:
    values, chosen = instance.goods.values, instance.from_goods(picks)
    gains = instance.issue_bests() - values.take(picks, axis=1)

    def best_swap(member: int, utility: int) -> Swap | None:
        issue = int(gains[member].argmax())
        start, gain = instance.starts[issue], int(gains[member, issue])
        add = int(values[member, start : start + instance.sizes[issue]].argmax())
        return Swap(chosen[issue], add, utility + gain, issue) if gain else None

    return best_swap


def _allowed_pairs(
    instance: PublicGoods, picks: tuple[int, ...], drops: Ints, adds: Ints
) -> list[tuple[Ints, Ints]]:
    """Group the picks by the quotas they lie in, each group with the goods that may swap in."""
    if not instance.quotas:
        return [(drops, adds)]
    goods = np.arange(instance.values.shape[1])
    holds = np.array([np.isin(goods, quota.goods) for quota in instance.quotas])
    counts = holds[:, picks].sum(axis=1).tolist()
    pairs = list(zip(instance.quotas, counts, strict=True))
    is_bare = np.array([count <= q.at_least for q, count in pairs])
    is_full = np.array([q.at_most is not None and count >= q.at_most for q, count in pairs])
    options = []
    for kind in np.unique(holds[:, drops], axis=1).T:
        refills = holds[is_bare & kind][:, adds].all(axis=0)
        fits = ~holds[is_full & ~kind][:, adds].any(axis=0)
        if (refills & fits).any():
            options.append((drops[(kind == holds[:, drops].T).all(axis=1)], adds[refills & fits]))
    return options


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
    goods, picks = as_goods(instance), picks_of(instance, selected)
    model = model_of(instance)
    best_swap: SwapFinder | None = None
    if isinstance(instance, PublicDecisions):
        best_swap = changes_of_one_issue(instance, picks)
    elif model in PROP1.models:
        best_swap = swaps_of_one_pick(instance, picks)
    claims = Claims(goods) if model in EJR.models else None
    loves = claims.loves if claims else loved_goods(goods)
    clock, unfinished = Clock(seconds(time_limit, "time_limit")), list[int]()
    shares = round_robin_shares(instance, clock, unfinished)
    figures = zip(
        goods.utilities(picks).tolist(),
        personal_bests(instance, clock, unfinished).tolist(),
        shares.tolist(),
        goods.favorites.tolist(),
        _envied(instance, picks) if model in EF1.models else [None] * len(loves),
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


def _envied(instance: Instance, picks: tuple[int, ...]) -> list[tuple[int, ...] | None]:
    """For each member, the others whose bundle they prefer even with its best good taken out."""
    assert isinstance(instance, PrivateGoods)
    values, owners = instance.values, np.array(instance.from_goods(picks))
    bundles = [values[:, owners == owner] for owner in range(len(values))]
    less_one = [each.sum(axis=1, dtype=np.int64) - each.max(axis=1, initial=0) for each in bundles]
    envies = instance.goods.utilities(picks)[:, None] < np.array(less_one).T
    return [tuple(np.flatnonzero(row).tolist()) for row in envies]
