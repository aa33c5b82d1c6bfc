"""Prove with HiGHS the goals that keep the claims of groups. False means that HiGHS gave up.

A program holds only the levels of claims that the guard watches. When HiGHS finds a selection that
breaks another level, the guard starts to watch that one too, and the program is built again.
"""

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.highs import Program
from allocation.search.bounds.claims import ClaimGuard
from allocation.search.bounds.promise import PromiseGuard
from allocation.search.exact.milp import Ladders, prove_product
from allocation.search.goals.represented import MeetClaims, RepresentedNash
from allocation.search.tree.kernel import Kernel


def prove_represented(kernel: Kernel, goal: RepresentedNash, effort: int) -> bool:
    while True:
        watched, ladders = goal.guard.watched, Ladders(kernel, goal, effort)
        _add_claims(ladders.program, kernel, goal.guard)
        if (is_proved := prove_product(ladders, goal)) or watched == goal.guard.watched:
            return is_proved


def settle_claims(kernel: Kernel, goal: MeetClaims, effort: int) -> bool:
    """Find a selection that meets the goal, or prove that there is none."""
    goods = np.arange(len(kernel.goods))

    def offer(solution: Floats) -> None:
        picks = solution[None, goods] > 0.5
        goal.offer(kernel, picks[kernel.feasible.allows(picks)])

    while True:
        watched, program = goal.guard.watched, Program(len(goods), effort, goal.clock)
        kernel.feasible.impose(program)
        for values, need in zip(kernel.values, goal.floors - kernel.base, strict=True):
            if need > 0:
                program.add_row(goods, np.minimum(values, need), need)
        _add_claims(program, kernel, goal.guard)
        if program.maximum(goods, np.zeros(len(goods)), -1, offer) == -1 or goal.met:
            return True
        if watched == goal.guard.watched:
            return False


def _add_claims(program: Program, kernel: Kernel, guard: ClaimGuard) -> None:
    """For each level, a column for each row says that it has that many loved picks."""
    for factors, least in zip(*guard.cut_rows(kernel), strict=True):
        if least > 0:
            program.add_row(np.flatnonzero(factors), factors[factors > 0], float(least))
    if isinstance(guard, PromiseGuard):
        _add_promise(program, kernel, guard)
    loves, weights = guard.groups
    held = loves[:, list(kernel.taken)].sum(axis=1)
    column_of = {good: column for column, good in enumerate(kernel.goods.tolist())}
    for level in guard.watched:
        lovers = loves * (weights * (held < level))[:, None]
        # Unless the good is picked, so many of its lovers must reach the level.
        needed = lovers.sum(axis=0) - int(guard.claims.group_size(level)) + 1
        needed[list(kernel.taken)] = 0
        rows = np.flatnonzero(lovers[:, needed > 0].any(axis=1))
        reached = _add_reached(program, loves[rows][:, kernel.goods], level - held[rows])
        for good in np.flatnonzero(needed > 0).tolist():
            own = [column_of[good]] if good in column_of else []
            factors = np.append(lovers[rows, good], [needed[good]] * len(own))
            program.add_row(np.append(reached, own), factors, float(needed[good]))


def _add_reached(program: Program, loves: Floats, lacks: Floats) -> Ints:
    """Add a column for each row, which can be 1 only if the row gets the loved picks it `lacks`."""
    columns = program.add_whole_columns(len(loves))
    for row, lack, column in zip(loves, lacks, columns, strict=True):
        loved = np.flatnonzero(row)
        program.add_row(np.append(loved, column), np.append(np.ones(len(loved)), -lack), 0)
    return columns


def _add_promise(program: Program, kernel: Kernel, guard: PromiseGuard) -> None:
    """A column for each member whom no taken good serves says that they get a loved pick."""
    is_served = guard.loves[:, list(kernel.taken)].any(axis=1)
    rows = np.flatnonzero(~is_served)
    columns = _add_reached(program, guard.loves[rows][:, kernel.goods], np.ones(len(rows)))
    for weights, need in zip(guard.urgent, guard.needs - guard.urgent @ is_served, strict=True):
        if need > 0:
            program.add_row(columns, weights[rows], float(need))
