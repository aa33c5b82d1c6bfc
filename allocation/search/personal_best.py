"""Each member's personal best: what they would pick alone, under a budget or quotas."""

from collections.abc import Iterator

import numpy as np

from allocation.arrays import Ints, Mask
from allocation.clock import Clock, Stopped
from allocation.instances.feasible import FREE, IN, OUT, Feasible, WithinBudget
from allocation.search.goals.total import Total
from allocation.search.prove import prove
from allocation.search.tree.kernel import Kernel, distinct_rows


def best_alone(
    values: Ints,
    feasible: Feasible,
    state: Ints,
    start: Mask,
    clock: Clock,
    unfinished: list[int] | None = None,
) -> tuple[Ints, Mask]:
    """Each member's highest utility, and the goods that some member's own best selection uses.

    `state` holds the pins and vetoes, and `start` is a feasible selection that obeys them.

    If the clock runs out, this raises `Stopped`, unless there is a list for the `unfinished`. The
    members whose search was cut short are then added to it, and get an upper limit as their total.
    """
    limit, clock = clock, clock if unfinished is None else Clock()
    totals, wanted = np.zeros(len(values), np.int64), np.zeros(len(start), bool)
    must_choose = np.ones(len(values), bool)
    # Most voters in an election could afford all that they voted for, and need no search.
    for rows in clock.blocks(*values.shape) if isinstance(feasible, WithinBudget) else ():
        liked = (values[rows] > 0) & (state != OUT)
        fits = feasible.allows(liked | (state == IN))
        totals[rows] = values[rows].sum(axis=1, dtype=np.int64, where=state != OUT)
        must_choose[rows] = ~fits
        wanted |= liked[fits].any(axis=0)
    members, twins = distinct_rows(values, must_choose, clock)
    for rows in clock.blocks(len(members), 4 * len(start)):
        some = members[rows]
        bests = _bests(values[some], feasible, state, start, limit)
        for member, (picks, bound) in zip(some, bests, strict=True):
            totals[member] = values[member, picks].sum(dtype=np.int64)
            if bound is not None:
                if unfinished is None:
                    raise Stopped
                unfinished.append(member)
                totals[member] = bound
            wanted |= picks & (values[member] > 0)
    totals[must_choose] = totals[twins]
    return totals, wanted


def _bests(
    values: Ints, feasible: Feasible, state: Ints, start: Mask, clock: Clock
) -> Iterator[tuple[Mask, float | None]]:
    """Each row's best selection. The greedy one usually meets the bound; if not, search.

    Once the clock has run out, each is only the greedy one, and comes with its bound.
    """
    is_stopped = False
    states = np.tile(state, (len(values), 1))
    if isinstance(feasible, WithinBudget):
        states[(states == FREE) & (values == 0)] = OUT
    prices = values.astype(np.float64)
    reach = feasible.reach((prices * (states == FREE))[:, None], states)[:, 0]
    bounds = (values * (states == IN)).sum(axis=1) + reach
    greedy = feasible.rounded(prices / feasible.sizes, states)
    if len(greedy) < len(values):
        greedy = np.broadcast_to(start, states.shape)
    for row, node, picks, bound in zip(prices, states, greedy, bounds, strict=True):
        if (is_best := row @ picks >= bound) or is_stopped:
            yield picks, None if is_best else bound
            continue
        goods = np.arange(len(row))
        whole = Kernel(row[None], np.zeros(1, int), np.ones(1), np.zeros(1), goods, (), feasible)
        goal = Total(whole, tuple(goods[picks].tolist()), clock)
        try:
            prove(whole.without_settled(node), goal)
        except Stopped:
            is_stopped = True
        yield whole.picks(goal.selected), bound if is_stopped else None
