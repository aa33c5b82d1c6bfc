"""The single change that would help a member most, which is what Prop1 asks about."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from allocation.arrays import Ints
from allocation.decisions import PublicDecisions
from allocation.instances import PublicGoods


@dataclass(frozen=True)
class Swap:
    """Replacing the pick `drop` by the good `add` would give the member `utility`.

    For decisions, `drop` and `add` are alternatives of `issue`. For private goods, `issue` is the
    good, and they are its owners.
    """

    drop: int
    add: int
    utility: int
    issue: int | None = None


#: From a member and their utility to their best swap, or None if none helps.
SwapFinder = Callable[[int, int], Swap | None]


def swaps_of_one_pick(instance: PublicGoods, picks: tuple[int, ...]) -> SwapFinder:
    """Swaps keep to the pins and vetoes, and take no quota further from being met."""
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
    """Sets of picks that lie in the same quotas, each with the goods that may replace them."""
    if not instance.quotas:
        return [(drops, adds)]
    goods = np.arange(instance.values.shape[1])
    holds = np.array([np.isin(goods, quota.goods) for quota in instance.quotas])
    counts = holds[:, picks].sum(axis=1).tolist()
    pairs = list(zip(instance.quotas, counts, strict=True))
    is_bare = np.array([count <= quota.at_least for quota, count in pairs])
    is_full = np.array(
        [quota.at_most is not None and count >= quota.at_most for quota, count in pairs]
    )
    options = []
    for kind in np.unique(holds[:, drops], axis=1).T:
        refills = holds[is_bare & kind][:, adds].all(axis=0)
        fits = ~holds[is_full & ~kind][:, adds].any(axis=0)
        if (refills & fits).any():
            options.append((drops[(kind == holds[:, drops].T).all(axis=1)], adds[refills & fits]))
    return options
