"""The textbook integer programs on HiGHS, as a baseline and as an independent check.

Nash welfare bounds each logarithm by secants between whole numbers (Caragiannis and others, 2016).
Leximin maximizes the sum of the t worst levels for t = 1..n (Ogryczak and Sliwinski, 2006). All
work in floating point, so a near tie may go the wrong way.
"""

import time
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from allocation import PublicGoods
from allocation.arrays import Ints
from allocation.instances.claims import Claims
from allocation.instances.decisions import Instance
from allocation.rules.nash_ejr import head_starts
from allocation.shares import best_totals, leximin_scales, round_robin_shares


@dataclass(frozen=True)
class Answer:
    #: Numbers among the instance's goods. Empty if time ran out before any selection was found.
    selected: tuple[int, ...]
    proved: bool


class _Program:
    """Binary picks, and one utility column for each row of `values`."""

    def __init__(self, instance: PublicGoods, values: Ints, seconds: float) -> None:
        self._deadline = time.perf_counter() + seconds
        self.answer = Answer((), False)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (("output_flag", False), ("mip_rel_gap", 0.0), ("mip_abs_gap", 1e-8)):
            self._highs.setOptionValue(option, value)
        self.picks = self.columns(values.shape[1], binary=True)
        self.utilities = self.columns(len(values))
        if instance.k:
            self.rows(instance.k, instance.k, (np.ones((1, values.shape[1])), self.picks))
        else:
            self.rows(0, instance.budget or 0, (np.array([instance.costs]), self.picks))
        for quota in instance.quotas:
            goods = self.picks[list(quota.goods)]
            self.rows(
                quota.at_least, quota.at_most or len(goods), (np.ones((1, len(goods))), goods)
            )
        self.rows(0, 0, (values, self.picks), (-sparse.eye(len(values)), self.utilities))

    def columns(self, count: int, *, binary: bool = False) -> Ints:
        new: Ints = np.arange(count, dtype=np.int32) + self._highs.getNumCol()
        self._highs.addVars(count, np.zeros(count), np.full(count, 1.0 if binary else np.inf))
        if binary:
            self._highs.changeColsIntegrality(count, new, np.ones(count, np.uint8))
        return new

    def rows(self, low: ArrayLike, high: ArrayLike, *parts: tuple[Any, Ints]) -> None:
        """Each part is a matrix and the columns that it multiplies."""
        a = sparse.hstack([sparse.csr_matrix(matrix, dtype=float) for matrix, _ in parts]).tocsr()
        index = np.concatenate([columns for _, columns in parts])[a.indices]
        limits = [np.broadcast_to(limit, a.shape[0]).astype(float) for limit in (low, high)]
        self._highs.addRows(a.shape[0], *limits, a.nnz, a.indptr[:-1], index, a.data)

    def maximize(self, columns: Ints, weights: ArrayLike) -> float | None:
        """The optimum, or None if time ran out."""
        highs = self._highs
        costs = np.zeros(highs.getNumCol())
        costs[columns] = -np.asarray(weights, float)
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        highs.setOptionValue("time_limit", max(0.01, self._deadline - time.perf_counter()))
        highs.run()
        selected = self.answer.selected
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            picks = np.array(highs.getSolution().col_value)[self.picks]
            selected = tuple(np.flatnonzero(picks > 0.5).tolist())
        self.answer = Answer(selected, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
        return -highs.getInfo().objective_function_value if self.answer.proved else None


def nash(problem: Instance, seconds: float) -> Answer:
    instance = problem.goods
    values, weights = np.unique(instance.values[instance.favorites > 0], axis=0, return_counts=True)
    program, identity = _Program(instance, values, seconds), sparse.eye(len(values), format="csr")
    served = program.columns(len(values), binary=True)
    program.rows(0, np.inf, (identity, program.utilities), (-identity, served))
    most = program.maximize(served, weights)
    if most is None:
        return program.answer
    program.rows(round(most), np.inf, (weights[None], served))
    logs, bests = program.columns(len(values)), best_totals(values, instance.k or values.shape[1])
    at = np.concatenate([np.arange(1, best + 1, 2) for best in bests])
    slopes = np.log1p(1 / at)
    whose = identity[np.repeat(np.arange(len(values)), (bests + 1) // 2)]
    sloped = sparse.diags(slopes) @ whose
    # An unserved member counts as utility 1, whose logarithm adds nothing.
    limits = np.log(at) - slopes * (at - 1)
    program.rows(-np.inf, limits, (whose, logs), (-sloped, program.utilities), (sloped, served))
    program.maximize(logs, weights)
    return program.answer


def leximin(problem: Instance, seconds: float) -> Answer:
    instance = problem.goods
    voters, n = instance.favorites > 0, instance.voters
    program = _Program(instance, instance.values[voters], seconds)
    levels = sparse.diags(1 / np.maximum(leximin_scales(problem)[voters], 1)), program.utilities
    for t in range(1, n + 1):
        level, short = program.columns(1), program.columns(n)
        program.rows(0, np.inf, levels, (sparse.eye(n), short), (-np.ones((n, 1)), level))
        columns, weights = np.append(level, short), np.append(t, -np.ones(n))
        total = program.maximize(columns, weights)
        if total is None:
            break
        program.rows(total - 1e-5, np.inf, (weights[None], columns))
    return program.answer


def nash_ejr(problem: Instance, seconds: float) -> Answer:
    """Solve without the claims of groups, then add each level of claims that the answer breaks."""
    instance = problem.goods
    assert instance.k
    claims, voters = Claims(instance), instance.favorites > 0
    values, loves = instance.values[voters], claims.loves[voters]
    program, identity = _Program(instance, values, seconds), sparse.eye(len(values), format="csr")
    program.rows(round_robin_shares(instance)[voters], np.inf, (identity, program.utilities))
    logs, bests = program.columns(len(values)), best_totals(values, instance.k)
    members = np.repeat(np.arange(len(values)), bests + 1)
    at = np.concatenate([np.arange(best + 1) for best in bests])
    points = np.maximum(at + head_starts(instance)[voters][members], 1)
    slopes, whose = np.log1p(1 / points), identity[members]
    limits = np.log(points) - slopes * np.maximum(at, instance.turns > 0)
    program.rows(-np.inf, limits, (whose, logs), (-sparse.diags(slopes) @ whose, program.utilities))
    while program.maximize(logs, np.ones(len(values))) is not None:
        if (claim := claims.broken(program.answer.selected)) is None:
            return program.answer
        reached = program.columns(len(values), binary=True)
        program.rows(0, np.inf, (loves, program.picks), (-claim.level * identity, reached))
        needed = np.maximum(loves.sum(axis=0) - claims.group_size(claim.level) + 1, 0)
        program.rows(
            needed, np.inf, (loves.T, reached), (sparse.diags(needed.astype(float)), program.picks)
        )
    return Answer((), False)


PROGRAMS = {"nash": nash, "leximin": leximin, "nash-ejr": nash_ejr}
