"""Whether a selection is in the core: no group could do better with its own part of the picks.

A group of g members is due g k / n picks. It blocks a selection if so many goods would give each of
them more than the whole selection does. For each number of goods l, a search looks for l goods that
give at least l n / k members what they need, which is their utility plus 1.

Prices in the manner of Lindahl often settle every l at once, so they are tried before the search.
The search's bound gives each member a share s between 0 and 1, and prices a good at the sum of
s min(value, need) / need. A member who gains adds at least s to the price of the l goods. So at
most sum(1 - s) plus the l highest prices can gain, whatever the shares.

Reference: Fain, Munagala and Shah, "Fair Allocation of Indivisible Public Goods" (2018).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.clock import Clock, Stopped
from allocation.errors import InputError
from allocation.input_checks import seconds
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.public_goods import PublicGoods
from allocation.search.threads import one_thread
from allocation.search.tree.kernel import distinct_rows, prices_of

# A node adjusts the shares at most so many times before it is split.
STEPS = 12
PRICE_ROUNDS = 16
# Rounding may lower a bound by far less than this many members.
SLACK = 1e-6
MANY_SIZES = 8

#: Numbers of goods, each with how many members would have to gain from so many.
Sizes = list[tuple[int, int]]


@dataclass(frozen=True)
class CoreCheck:
    #: True or False only if proved. None if the time limit came first.
    stable: bool | None
    #: If a group blocks the selection: the goods that it would pick instead, and who would gain.
    goods: tuple[int, ...] | None = None
    members: tuple[int, ...] | None = None


def check_core(
    instance: Instance, selected: Iterable[int], *, time_limit: float | None = None
) -> CoreCheck:
    """Look for a group that would do better by choosing its own part of the picks.

    Args:
        instance: Public goods with k picks. A group may choose any goods that are not vetoed. Pins
            and quotas do not bind it, just as they do not bind a round-robin share.
        selected: A selection in the form of `Result.selected`. It need not be feasible.
        time_limit: Seconds after which the question is left open. None means no limit.

    Returns:
        The verdict, with the smallest set of goods that blocks the selection if there is one.
    """
    goods, clock = as_goods(instance), Clock(seconds(time_limit, "time_limit"))
    if instance.k is None:
        raise InputError("The core is checked only where k public goods are picked.")
    have = goods.utilities(goods.picks_of(selected))
    try:
        with one_thread():
            found = _blocking_goods(goods, have, clock)
    except Stopped:
        return CoreCheck(None)
    if found is None:
        return CoreCheck(True)
    gainers = np.flatnonzero(goods.utilities(found) > have)
    return CoreCheck(False, tuple(sorted(found)), tuple(gainers.tolist()))


def _blocking_goods(instance: PublicGoods, have: Ints, clock: Clock) -> list[int] | None:
    assert instance.k
    columns = np.delete(np.arange(instance.values.shape[1]), instance.vetoed)
    rows, twins = distinct_rows(instance.values, instance.favorites > 0, clock)
    weights = np.bincount(twins, instance.weights[instance.favorites > 0])[rows].astype(float)
    values, needs = instance.values[rows].take(columns, axis=1), have[rows] + 1
    fewest = _fewest_goods(values, needs, instance.k, clock)
    due, every = instance.k / instance.voters, _reachable_sizes(weights, fewest, instance.k)

    def is_priced_out(sizes: Sizes) -> bool:
        able = fewest <= sizes[-1][0]
        return _is_priced_out(values[able], needs[able], weights[able], due, clock)

    # One set of prices can rule out every size at once, which is quicker than bounding many.
    if len(every) > MANY_SIZES and is_priced_out(every):
        return None
    sizes = list(_open_sizes(values, needs, weights, fewest, every, clock))
    if sizes and is_priced_out(sizes):
        return None
    for size, wanted in sizes:
        if (found := _search(values, needs, weights, size, wanted, clock)) is not None:
            return columns[found].tolist()  # type: ignore[no-any-return]
    return None


def _fewest_goods(values: Ints, needs: Ints, k: int, clock: Clock) -> Ints:
    """How many goods it takes to give each member their need, or k + 1 if k are too few."""
    fewest = np.empty(len(values), np.int64)
    for rows in clock.blocks(*values.shape):
        best = np.sort(values[rows], axis=1)[:, : -k - 1 : -1].cumsum(axis=1, dtype=np.int64)
        fewest[rows] = (best < needs[rows, None]).sum(axis=1) + 1
    return fewest


def _is_priced_out(values: Ints, needs: Ints, weights: Floats, due: float, clock: Clock) -> bool:
    """Whether prices are found at which no member can buy their need with their `due` picks.

    Each good costs 1, split among the members in proportion to their value times their own rate.
    A blocking group would pay at most its dues for its goods, so one of its members could afford
    their need. Each round lowers the rates of those who pay most, which evens the costs out.
    """
    rates, costs = 1 / needs, np.empty(len(needs))
    for _ in range(PRICE_ROUNDS):
        demand = prices_of(rates * weights, values)
        order = np.argsort(-demand)[: np.count_nonzero(demand)]  # Everyone's best bargain first.
        for rows in clock.blocks(*values.shape):
            bought = np.minimum(values[rows].take(order, axis=1).cumsum(axis=1), needs[rows, None])
            costs[rows] = rates[rows] * (np.diff(bought, prepend=0) @ (1 / demand[order]))
        if costs.min() > due * (1 + SLACK) or costs.max() <= due:
            break
        rates /= costs
    return bool(costs.min() > due * (1 + SLACK))


def _reachable_sizes(weights: Floats, fewest: Ints, k: int) -> Sizes:
    """The sizes at which enough members could gain, if each could choose the goods alone."""
    sizes = np.arange(1, k + 1)
    wanted = -(-sizes * int(weights.sum()) // k)
    is_open = np.bincount(fewest, weights, k + 2).cumsum()[1:-1] >= wanted
    return list(zip(sizes[is_open].tolist(), wanted[is_open].tolist(), strict=True))


def _open_sizes(
    values: Ints, needs: Ints, weights: Floats, fewest: Ints, sizes: Sizes, clock: Clock
) -> Iterator[tuple[int, int]]:
    """Those of the sizes that the plainest bound leaves open."""
    prices, counted = np.zeros(values.shape[1]), 0
    for size, wanted in sizes:
        new = np.flatnonzero((fewest > counted) & (fewest <= size))
        for part in clock.blocks(len(new), len(prices)):
            some = new[part]
            prices += weights[some] @ np.minimum(values[some] / needs[some, None], 1)
        counted = size
        if np.partition(prices, -size)[-size:].sum() + SLACK >= wanted:
            yield size, wanted


def _search(
    values: Ints, needs: Ints, weights: Floats, size: int, wanted: int, clock: Clock
) -> Ints | None:
    """`size` goods that give `wanted` members their needs, found depth first. None if none do."""
    stack = [(np.arange(0), np.arange(values.shape[1]), np.ones(len(values)))]
    while stack:
        clock.check()
        taken, free, shares = stack.pop()
        left, slots = needs - values[:, taken].sum(axis=1, dtype=np.int64), size - len(taken)
        if (missing := wanted - weights @ (left <= 0)) <= 0:
            return np.append(taken, free[:slots])
        if not slots or len(free) < slots:
            continue
        table = values.take(free, axis=1)
        reach = np.partition(table, -slots, axis=1)[:, -slots:].sum(axis=1, dtype=np.int64)
        rows = np.flatnonzero((left > 0) & (left <= reach))
        if weights[rows].sum() < missing:
            continue
        parts = np.minimum(table[rows] / left[rows, None], 1)
        shares = shares.copy()
        prices, slack, shares[rows] = _lowest_bound(
            parts, weights[rows], shares[rows], slots, missing
        )
        if slack < 0:
            continue
        # The dearest good is taken in one child and left out in the other. Both drop the goods
        # that cost more than the slack to bring in.
        order = np.argsort(-prices, kind="stable")
        order = free[order[prices[order] >= prices[order[slots - 1]] - slack]]
        stack += [(taken, order[1:], shares), (np.append(taken, order[0]), order[1:], shares)]
    return None


def _lowest_bound(
    parts: Floats, weights: Floats, shares: Floats, slots: int, missing: float
) -> tuple[Floats, float, Floats]:
    """Prices, by how much their bound exceeds `missing`, and the shares that gave them.

    Each step takes share from the members whom the dearest goods would give more than they need.
    """
    best = (weights, np.inf, shares)
    for _ in range(STEPS):
        prices = (weights * shares) @ parts
        dearest = prices.argpartition(-slots)[-slots:]
        slack = weights @ (1 - shares) + prices[dearest].sum() + SLACK - missing
        if slack < best[1]:
            best = (prices, slack, shares)
        slope = parts[:, dearest].sum(axis=1) - 1
        slope *= np.where(slope > 0, shares > 0, shares < 1)
        if slack < 0 or not slope.any():
            break
        shares = np.clip(shares - 1.5 * (slack + 0.05) * slope / (weights @ slope**2), 0, 1)
    return best
