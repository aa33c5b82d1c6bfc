"""The shares that each member could claim: personal bests, round-robin shares, leximin scales.

Under a budget or overlapping quotas a share takes a search of its own, which a `clock` may stop.
`best_alone` says what happens then, and what `unfinished` is for.
"""

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.clock import Clock
from allocation.instances.decisions import Instance, PublicDecisions
from allocation.instances.feasible import FREE, ExactlyK, WithinBudget
from allocation.instances.public_goods import PublicGoods
from allocation.search.personal_best import best_alone


def best_totals(values: Ints | Floats, count: int) -> Ints:
    """Each member's value for their own best `count` goods. `values` is members x goods."""
    totals = np.zeros(len(values), np.int64)
    if count:
        for rows in blocks(*values.shape):
            totals[rows] = np.sort(values[rows], axis=1)[:, -count:].sum(axis=1, dtype=np.int64)
    return totals


def good_totals(instance: PublicGoods) -> Ints:
    """Each good's value to all the members together."""
    values, weights = instance.values, instance.weights
    if weights.max() == 1:
        return values.sum(axis=0, dtype=np.int64)  # type: ignore[no-any-return]
    parts = (weights[rows] @ values[rows] for rows in blocks(*values.shape))
    return sum(parts, np.zeros(values.shape[1], np.int64))


def personal_bests(
    instance: Instance, clock: Clock | None = None, unfinished: list[int] | None = None
) -> Ints:
    """The most that any feasible selection gives each member."""
    if isinstance(instance, PublicDecisions):
        return instance.issue_bests().sum(axis=1, dtype=np.int64)  # type: ignore[no-any-return]
    feasible, state = instance.feasible, instance.state
    if isinstance(feasible, ExactlyK):
        best = best_totals(instance.values[:, state == FREE], feasible.k - len(instance.include))
        return instance.utilities(instance.include) + best
    return best_alone(
        instance.values, feasible, state, instance.witness, clock or Clock(), unfinished
    )[0]


def round_robin_shares(
    instance: Instance, clock: Clock | None = None, unfinished: list[int] | None = None
) -> Ints:
    """What taking turns guarantees each member, whatever is pinned, vetoed or held to a quota.

    That is their own best floor(k / n) goods; or their best bundle for budget / n; or, of their
    highest values in each issue from the top down, the n-th, the 2n-th and so on.
    """
    if isinstance(instance, PublicDecisions):
        ranked = np.sort(instance.issue_bests(), axis=1)[:, ::-1]
        return ranked[:, instance.voters - 1 :: instance.voters].sum(axis=1, dtype=np.int64)  # type: ignore[no-any-return]
    if instance.k is None:
        return best_bundles(instance, instance.voters, clock, unfinished)[0]
    return best_totals(instance.values, instance.turns)


def all_have_shares(instance: Instance) -> bool:
    """Whether everyone who values something has a positive round-robin share."""
    if isinstance(instance, PublicDecisions):
        return bool((round_robin_shares(instance) > 0)[instance.goods.favorites > 0].all())
    if not isinstance(instance.feasible, WithinBudget):
        return instance.turns > 0
    cheap = instance.feasible.costs <= instance.feasible.budget // instance.voters
    return bool(instance.values.any(axis=1, where=cheap)[instance.favorites > 0].all())  # type: ignore[index]


def leximin_scales(instance: Instance, clock: Clock | None = None) -> Ints:
    """What leximin divides each member's utility by: their best max(1, floor(k / n)) goods.

    Under a budget, and for decisions, it is the most that they could get without pins or vetoes.
    """
    if isinstance(instance, PublicDecisions):
        return personal_bests(instance)
    if instance.k is None:
        return best_bundles(instance, 1, clock)[0]
    return instance.favorites if instance.turns <= 1 else round_robin_shares(instance)


def best_bundles(
    instance: PublicGoods,
    parts: int,
    clock: Clock | None = None,
    unfinished: list[int] | None = None,
) -> tuple[Ints, Mask]:
    """Each member's best value for budget / `parts`, and the goods that those bundles hold."""
    assert isinstance(instance.feasible, WithinBudget)
    costs, budget = instance.feasible.costs, instance.feasible.budget // parts
    goods, wanted = np.flatnonzero(costs <= budget), np.zeros(len(costs), bool)
    if not len(goods):
        return np.zeros(len(instance.values), np.int64), wanted
    values, state = instance.values.take(goods, axis=1), np.zeros(len(goods), np.int8)
    feasible = WithinBudget(costs[goods], budget).after(state)
    totals, wanted[goods] = best_alone(
        values, feasible, state, state != FREE, clock or Clock(), unfinished
    )
    return totals, wanted
