"""The Pareto check: is any feasible selection better for someone and worse for no one?

Such a selection gives every member at least what they have, and raises the sum of utilities by at
least 1. That is one floor for each member, and one more on a row that holds the totals.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from allocation.arrays import Ints, Mask
from allocation.clock import Clock, Stopped
from allocation.input_checks import seconds
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.public_goods import PublicGoods
from allocation.rules.first_selection import fill_by_total
from allocation.search.goals.floors import Floors
from allocation.search.threads import one_thread
from allocation.search.tree.branch_and_bound import Tree
from allocation.search.tree.kernel import Kernel

# A row of totals adds up to little more than this, so that floating point holds it exactly.
MAX_TOTAL = 2**52


@dataclass(frozen=True)
class ParetoCheck:
    #: True or False only if that was proved. None if the time limit came first.
    optimal: bool | None
    #: A feasible selection that is better for someone and worse for no one, if one was found.
    better: tuple[int, ...] | None = None
    #: Each member's utility from `better`.
    utilities: tuple[int, ...] | None = None


def check_pareto(
    instance: Instance, selected: Iterable[int], *, time_limit: float | None = None
) -> ParetoCheck:
    """Look for a feasible selection that is better for someone and worse for no one.

    Args:
        instance: The values, and which selections are allowed.
        selected: A selection in the form of `Result.selected`. It need not be feasible.
        time_limit: Seconds after which the question is left open. None means no limit.

    Returns:
        The verdict, with a better selection if there is one. See docs/library/pareto.md.
    """
    goods, clock = as_goods(instance), Clock(seconds(time_limit, "time_limit"))
    picks = instance.picks_of(selected)
    try:
        with one_thread():
            better = _dominating(goods, picks, clock)
    except Stopped:
        return ParetoCheck(None)
    if better is None:
        return ParetoCheck(True)
    utilities = tuple(goods.utilities(better).tolist())
    return ParetoCheck(False, instance.from_goods(better), utilities)


def _dominating(goods: PublicGoods, picks: tuple[int, ...], clock: Clock) -> tuple[int, ...] | None:
    have = goods.utilities(picks)
    start = fill_by_total(goods, np.isin(np.arange(len(goods.state)), picks))
    gains = goods.utilities(start) - have
    if gains.min() >= 0 and gains.any():
        return start
    kernel = Kernel.of(goods, clock)
    if not kernel.has_choice:
        return None
    if kernel.leaves_out(goods, have > 0):
        # Some member's utility comes only from goods that no feasible selection holds.
        return None
    floors = have[kernel.members]
    for rows in _groups(kernel):
        wider = _with_total(kernel, rows)
        goal = Floors(wider, start, clock, np.append(floors, floors[rows].sum() + 1).astype(float))
        if _is_met(wider, goal):
            return goal.selected
    return None


def _groups(kernel: Kernel) -> Iterator[Mask]:
    """Split the rows into groups whose totals stay exact. A better selection raises one total."""
    totals: Ints = (kernel.base + kernel.values.sum(axis=1, dtype=np.float64)).astype(np.int64)
    groups = totals.cumsum() // MAX_TOTAL
    for group in np.unique(groups):
        yield groups == group


def _with_total(kernel: Kernel, rows: Mask) -> Kernel:
    """The kernel with one more row, which holds the sum of the given rows."""
    total = kernel.values.sum(axis=0, dtype=np.float64, where=rows[:, None])
    dtype = kernel.values.dtype if total.sum() < 2**24 else np.float64
    return replace(
        kernel,
        values=np.vstack([kernel.values, total], dtype=dtype),
        members=np.append(kernel.members, -1),
        weights=np.ones(len(rows) + 1),
        base=np.append(kernel.base, kernel.base[rows].sum()),
    )


def _is_met(kernel: Kernel, goal: Floors) -> bool:
    """Search for a selection that meets the floors. One that was found counts if time runs out."""
    try:
        for _ in Tree(kernel, goal).rounds():
            if goal.met:
                break
    except Stopped:
        if not goal.met:
            raise
    return goal.met
