"""Prove a goal's optimum: by the tree, with HiGHS taking a turn now and then.

The tree is far faster on most ballots, and HiGHS on small ones that are full of ties. No glance at
a table tells the two apart, so HiGHS gets a try whenever the tree has worked for about as long as
that try will take. Each try is longer than the last, and a smaller part of the whole.
"""

from collections.abc import Callable

import numpy as np

from allocation.instances.feasible import WithinQuotas
from allocation.search.exact.milp import Ladders, heights, prove_leximin, prove_product, prove_total
from allocation.search.exact.milp_claims import prove_represented, settle_claims
from allocation.search.exact.share_out import private_items, prove_share_out, shared_items
from allocation.search.goals.leximin import Leximin
from allocation.search.goals.product import Product
from allocation.search.goals.represented import MeetClaims, RepresentedNash
from allocation.search.goals.total import Total
from allocation.search.heuristics.nearby import Nearby
from allocation.search.trades import Trades
from allocation.search.tree.branch_and_bound import Tree
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel
from allocation.search.worst_levels import WorstLevels
from allocation.tolerance import resolves_for_highs

FIRST_EFFORT = 16
# On leximin for private goods with stars, HiGHS is the quicker by far, and starts with this.
SHARE_OUT_EFFORT = 20_000
# Most searches end before this much work, and never pay for sizing up the program.
FIRST_WORK = 1 << 18
# The tree's work that takes as long as one unit of HiGHS's effort on one entry of a program.
WORK_AN_ENTRY = 200
# On larger programs HiGHS has not been seen to win, and it can take seconds to stop.
MAX_ENTRIES = 20_000
# After NEARBY_AFTER of work, `Nearby` may waste NEARBY_PART of the tree's further work.
NEARBY_AFTER, NEARBY_PART = 1 << 24, 0.2
# For leximin on up to MOST_TRADED private goods, `Trades` takes its place from the start.
MOST_TRADED, TRADES_PART = 500, 0.3
# After NEARBY_AFTER, leximin spends this part of the tree's work on proving its worst levels.
WORST_PART = 0.1


def prove(kernel: Kernel, goal: Goal, takeover: Callable[[Tree], bool] | None = None) -> None:
    """When this returns, the goal's selection is optimal. `takeover` may prove it first."""
    if isinstance(goal, Product) and not goal.judges_picks and prove_share_out(kernel, goal):
        return
    tree = Tree(kernel, goal)
    effort, nearby = FIRST_EFFORT, None
    due: float | None = None
    if isinstance(goal, Leximin) and shared_items(kernel) is not None:
        effort, due = SHARE_OUT_EFFORT, FIRST_WORK
    worst = WorstLevels(kernel, goal) if isinstance(goal, Leximin) else None
    trades = _trades(kernel, goal)
    for _ in tree.rounds():
        if tree.work < FIRST_WORK:
            continue
        if takeover and takeover(tree):
            return
        while trades and trades.wasted < TRADES_PART * tree.work:
            trades.search()
        if tree.work > NEARBY_AFTER and not trades:
            nearby = nearby or Nearby(kernel, tree)
            while nearby.wasted < NEARBY_PART * (tree.work - NEARBY_AFTER):
                nearby.search()
        while worst and worst.work < WORST_PART * (tree.work - NEARBY_AFTER):
            worst.search()
            if worst.is_done:
                return
        due = due or effort * _cost_of_effort(tree.kernel, goal)
        if tree.work >= due:
            if _try_highs(tree.kernel, goal, effort):
                return
            effort, due = 4 * effort, 8 * tree.work


def _trades(kernel: Kernel, goal: Goal) -> Trades | None:
    if not isinstance(goal, Leximin) or (items := private_items(kernel)) is None:
        return None
    return Trades(kernel, goal, items) if len(items) <= MOST_TRADED else None


def _cost_of_effort(kernel: Kernel, goal: Goal) -> float:
    """The tree's work that a unit of HiGHS's effort is worth, raised where ties are unlikely.

    Ties are likely where each member uses few different values, or many goods are identical.
    """
    if kernel.values.size > 100 * MAX_ENTRIES:
        return np.inf
    if isinstance(goal, MeetClaims):
        # Unlike the tree, HiGHS sees at once that several claims together need too many picks.
        is_small = np.count_nonzero(kernel.values) <= MAX_ENTRIES and resolves_for_highs(
            goal.floors.max()
        )
        return FIRST_WORK if is_small else np.inf
    entries = np.count_nonzero(kernel.values) + int(heights(kernel).sum())
    if entries > MAX_ENTRIES:
        return np.inf
    # The tree's bound is weak where quotas overlap, and where no good has more than one taker.
    if isinstance(kernel.feasible, WithinQuotas) and (
        not kernel.feasible.is_disjoint or np.count_nonzero(kernel.values) <= len(kernel.goods)
    ):
        return WORK_AN_ENTRY * entries / 8
    different = np.count_nonzero(np.diff(np.sort(kernel.values), prepend=0)) / len(kernel.values)
    distinct = len({good.tobytes() for good in kernel.values.T}) / len(kernel.goods)
    return float(WORK_AN_ENTRY * (entries + 1) * max(1, different * distinct) ** 2)


def _try_highs(kernel: Kernel, goal: Goal, effort: int) -> bool:
    if isinstance(goal, MeetClaims):
        return settle_claims(kernel, goal, 16 * effort)
    if isinstance(goal, RepresentedNash):
        return prove_represented(kernel, goal, effort)
    if isinstance(goal, Product):
        return prove_product(Ladders(kernel, goal, effort), goal)
    if isinstance(goal, Total):
        return prove_total(Ladders(kernel, goal, effort), goal)
    return isinstance(goal, Leximin) and prove_leximin(Ladders(kernel, goal, effort), goal)
