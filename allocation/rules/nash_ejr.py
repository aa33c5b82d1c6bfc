"""The rule `nash-ejr`: the best Nash list that gives every share and represents every group.

After earlier rounds, each member's logarithm is weighted by their say, and the list must keep the
promise in `allocation.instances.history`. Where not everything can be had, the rule keeps the
promise as far as it can, then the round-robin shares, and then the claims from the lowest level up.
"""

from collections.abc import Callable, Collection
from functools import partial

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.checks import RRS
from allocation.instances.claims import Claims, top_values
from allocation.instances.decisions import Instance
from allocation.instances.history import Promise
from allocation.instances.public_goods import PublicGoods
from allocation.messages import gettext_noop
from allocation.results import Result
from allocation.rules.base import ProductRule, Reason
from allocation.rules.compare_selections import Score, Scorer, product, weighted_logarithm
from allocation.rules.first_selection_for_groups import greedy_start, has_shares
from allocation.rules.nash_rrs import reach_shares
from allocation.rules.needs import NUMBER_OF_PICKS
from allocation.rules.run import Run
from allocation.search.bounds.claims import ClaimGuard
from allocation.search.bounds.promise import PromiseGuard
from allocation.search.goals.nash import Nash
from allocation.search.goals.product import FIFTHS
from allocation.search.goals.represented import MeetClaims, RelaxedNash, RepresentedNash
from allocation.search.tree.goal import Goal
from allocation.shares import round_robin_shares
from allocation.standing import Standing


def head_starts(goods: PublicGoods) -> Floats:
    """What is added to each utility in the product: a fifth of the member's top value, at least 1.

    That makes a slider count like stars. With a turn for everyone, nothing is added.
    """
    return np.maximum(top_values(goods) / FIFTHS, 1) * (goods.turns == 0)


class WithoutClaimsRule(ProductRule):
    """`nash-ejr` without the claims of groups, by which explanations tell the owed picks."""

    name, title, summary = "nash-ejr", "", ""
    remembers = True

    def search(self, run: Run) -> None:
        claims, run.says = Claims(goods := run.goods), _says(goods, self.standing)
        promise, most = _promise(goods, self.standing, claims), self._most_levels(claims)
        if (most and claims.broken(run.start)) or (promise and not promise.is_kept(run.start)):
            run.start = greedy_start(run, claims, promise)
        guard: Callable[[int], ClaimGuard] = partial(ClaimGuard, claims)
        if promise and (needs := _reach_promise(run, claims, promise)).any():
            guard = partial(PromiseGuard, claims, promise=promise, needs=needs)
            run.shares_impossible = not _reach_shares_within(run, guard(0))
        else:
            run.shares_impossible = not reach_shares(run)
        floors, _ = _floors_and_shifts(run)
        # Win one more level of claims at a time, until all are kept or the next is out of reach.
        while (levels := min(claims.levels_met(run.selected), most)) < most:
            if goods.include or goods.quotas or promise:
                # The next level may take long to rule out, so have a good list in case time ends.
                _maximize(run, guard(levels))
                if claims.levels_met(run.selected) > levels:
                    continue
            if not _meet(run, floors, guard(levels + 1)):
                run.groups_impossible = True
                break
        _maximize(run, guard(levels))

    def goal(self, run: Run) -> Goal:
        return Nash(run.kernel, run.selected, run.clock, *_floors_and_shifts(run))

    def scorer(self, instance: Instance) -> Scorer:
        claims = Claims(goods := instance.goods)
        return _Scorer(goods, claims, self._most_levels(claims), self.standing)

    def reason(self, picked: Score, other: Score) -> Reason:
        reasons: list[Reason] = ["promise", "share", "group", "served", "balance"]
        return next(why for why, a, b in zip(reasons, picked, other, strict=True) if a != b)

    def gaps(self, run: Run) -> tuple[float | None, int | None]:
        """A gap compares products, which says nothing while anything owed is still open."""
        claims, selected = Claims(goods := run.goods), run.selected
        promise = _promise(goods, self.standing, claims)
        is_settled = (
            (promise is None or promise.is_kept(selected))
            and (run.shares_impossible or has_shares(goods, selected))
            and (run.groups_impossible or not claims.broken(selected))
        )
        return run.product_gaps(head_starts(goods)) if is_settled else (None, None)

    def proves_pareto(self, result: Result) -> bool:
        """A list that is better for everyone in total may still break a claim or the promise."""
        return not self.without_claims and not self.standing and super().proves_pareto(result)

    def _most_levels(self, claims: Claims) -> int:
        return claims.k if self.without_claims else 0


class NashForGroupsRule(WithoutClaimsRule):
    title = gettext_noop("Fair to every taste")
    summary = gettext_noop(
        "People who love the same item get picks that they love, in proportion to their number. "
        "Among the lists that do that, it takes the best balance (Nash welfare)."
    )
    needs = NUMBER_OF_PICKS
    guarantees = (RRS,)
    without_claims = WithoutClaimsRule()


class _Scorer(Scorer):
    """Scores by the promise, the shares, the levels of claims, members served and the product."""

    def __init__(
        self, goods: PublicGoods, claims: Claims, most: int, standing: Standing | None
    ) -> None:
        self._claims, self._most, self._promise = claims, most, _promise(goods, standing, claims)
        shares, shifts, says = round_robin_shares(goods), head_starts(goods), _says(goods, standing)
        fifths = np.rint(FIFTHS * shifts).astype(np.int64)
        balance: Callable[[Ints], object] = partial(product, weights=goods.weights)
        if standing and says is not None:
            balance = weighted_logarithm([each.say for each in standing.members], goods.weights)

        def score(got: Ints) -> Score:
            points = FIFTHS * got + fifths
            served = int(goods.weights[points > 0].sum())
            return bool((got >= shares).all()), served, balance(points.clip(FIFTHS))

        def rough(table: Ints) -> Floats:
            logs = np.log((table + shifts[:, None]).clip(1))
            return logs if says is None else logs * says[:, None]

        super().__init__(goods, score, rough)

    def score(self, selected: Collection[int]) -> Score:
        has_all_shares, *balance = super().score(selected)
        served = self._promise.served(selected).tolist() if self._promise else []
        levels = self._most and self._claims.levels_met(selected)
        return served, has_all_shares, levels, *balance


def _says(goods: PublicGoods, standing: Standing | None) -> Floats | None:
    """The members' says, scaled to a mean of 1. None if all who rated have the same."""
    if standing is None:
        return None
    voters = np.flatnonzero(goods.favorites).tolist()
    if len({standing.members[row].loved for row in voters}) == 1:
        return None
    says = np.array([float(member.say) for member in standing.members])
    return says / np.average(says[voters], weights=goods.weights[voters])


def _promise(goods: PublicGoods, standing: Standing | None, claims: Claims) -> Promise | None:
    return Promise(goods, standing, claims.loves) if standing else None


def _reach_promise(run: Run, claims: Claims, promise: Promise) -> Ints:
    """Serve as many of each group as the promise asks and as can be, and return those numbers."""
    if promise.is_kept(run.selected):
        return promise.needs
    needs, no_floors = np.zeros_like(promise.needs), np.zeros(len(run.kernel.weights))
    for group, need in enumerate(promise.needs):
        while (served := promise.served(run.selected)[group]) < need:
            needs[group] = served + 1
            if not _meet(run, no_floors, PromiseGuard(claims, 0, promise, needs)):
                break
        needs[group] = served
    return needs


def _reach_shares_within(run: Run, guard: ClaimGuard) -> bool:
    """As `reach_shares`, among the selections that the guard allows."""
    if has_shares(run.goods, run.selected):
        return True
    floors = run.shares[run.kernel.members].astype(float)
    return not run.kernel.leaves_out(run.goods, run.shares > 0) and _meet(run, floors, guard)


def _meet(run: Run, floors: Floats, guard: ClaimGuard) -> bool:
    """Give the run a selection that reaches the floors and that the guard allows, if any does."""
    goal = MeetClaims(run.kernel, run.selected, run.clock, floors, guard)
    if run.kernel.has_choice:
        run.prove(goal)
    return goal.met


def _maximize(run: Run, guard: ClaimGuard) -> None:
    """On most ballots the best list keeps the claims by itself, and is quicker to prove without."""
    if run.kernel.has_choice:
        relaxed = RelaxedNash(run.kernel, run.selected, run.clock, *_floors_and_shifts(run), guard)
        run.prove(relaxed)
        if relaxed.answer != relaxed.selected:
            run.prove(RepresentedNash(run.kernel, relaxed))


def _floors_and_shifts(run: Run) -> tuple[Floats, Floats]:
    floors = run.shares * (not run.shares_impossible)
    return floors[run.kernel.members].astype(float), head_starts(run.goods)[run.kernel.members]


NASH_EJR = NashForGroupsRule()
