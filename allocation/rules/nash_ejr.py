"""The rule `nash-ejr`: the best Nash list that gives every share and represents every group.

Where pins, vetoes or quotas allow no such list, it keeps the round-robin shares if it can, and then
the claims of as many levels as it can, from the lowest up.
"""

from collections.abc import Collection

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.instances.claims import Claims, top_values
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.feasible import FREE, IN
from allocation.instances.public_goods import PublicGoods
from allocation.results import Result
from allocation.rules.base import RRS, ProductRule, Reason, gettext_noop
from allocation.rules.first_selection import fill_by_total
from allocation.rules.nash_rrs import reach_shares
from allocation.rules.run import Run
from allocation.rules.scoring import Score, Scorer, product
from allocation.search.bounds.claims import ClaimGuard
from allocation.search.goals.nash import Nash
from allocation.search.goals.product import FIFTHS
from allocation.search.goals.represented import MeetClaims, RelaxedNash, RepresentedNash
from allocation.search.tree.goal import Goal
from allocation.shares import round_robin_shares


def head_starts(goods: PublicGoods) -> Floats:
    """What is added to each utility in the product: a fifth of the member's top value, at least 1.

    That makes a slider count like stars. With a turn for everyone, nothing is added.
    """
    return np.maximum(top_values(goods) / FIFTHS, 1) * (goods.turns == 0)


class WithoutClaimsRule(ProductRule):
    """`nash-ejr` without the claims of groups, by which explanations tell the owed picks."""

    name, title, summary = "nash-ejr", "", ""

    def search(self, run: Run) -> None:
        run.shares_impossible = not reach_shares(run)
        super().search(run)

    def goal(self, run: Run) -> Goal:
        return Nash(run.core, run.selected, run.clock, *_floors_and_shifts(run))

    def scorer(self, instance: Instance) -> Scorer:
        return _Scorer(as_goods(instance), None)

    def reason(self, picked: Score, other: Score) -> Reason:
        reasons: list[Reason] = ["share", "group", "served", "balance"]
        return next(why for why, a, b in zip(reasons, picked, other, strict=True) if a != b)


class NashForGroupsRule(WithoutClaimsRule):
    title = gettext_noop("Fair to every taste")
    summary = gettext_noop(
        "People who love the same item get picks that they love, in proportion to their number. "
        "Among the lists that do that, it takes the best balance (Nash welfare)."
    )
    kinds = ("picks", "quotas")
    guarantees = RRS
    without_claims = WithoutClaimsRule()

    def search(self, run: Run) -> None:
        claims = Claims(goods := run.goods)
        if claims.broken(run.start):
            run.start = _greedy_start(run, claims)
        run.shares_impossible = not reach_shares(run)
        floors, _ = _floors_and_shifts(run)
        # Win one more level of claims at a time, until all are kept or the next is out of reach.
        while (levels := claims.levels_met(run.selected)) < claims.k:
            if goods.include or goods.quotas:
                # The next level may take long to rule out, so have a good list in case time ends.
                _maximize(run, ClaimGuard(claims, levels))
                if claims.levels_met(run.selected) > levels:
                    continue
            goal = MeetClaims(
                run.core, run.selected, run.clock, floors, ClaimGuard(claims, levels + 1)
            )
            if run.core.has_choice:
                run.prove(goal)
            if not goal.met:
                run.groups_impossible = True
                break
        _maximize(run, ClaimGuard(claims, levels))

    def scorer(self, instance: Instance) -> Scorer:
        return _Scorer(goods := as_goods(instance), Claims(goods))

    def gaps(self, run: Run) -> tuple[float | None, int | None]:
        """A gap compares products, which says nothing while a share or a claim is still open."""
        is_open = not run.groups_impossible and Claims(run.goods).broken(run.selected)
        if is_open or not (run.shares_impossible or _has_shares(run.goods, run.selected)):
            return None, None
        return run.product_gaps(head_starts(run.goods))

    def proves_pareto(self, result: Result) -> bool:
        return False  # A list that is better for everyone in total may still break a claim.


class _Scorer(Scorer):
    """Scores by the shares, then the levels of claims kept, the members served and the product."""

    def __init__(self, goods: PublicGoods, claims: Claims | None) -> None:
        shares, shifts, self._claims = round_robin_shares(goods), head_starts(goods), claims
        fifths = np.rint(FIFTHS * shifts).astype(np.int64)

        def score(got: Ints) -> Score:
            points = FIFTHS * got + fifths
            served = int(goods.weights[points > 0].sum())
            return bool((got >= shares).all()), served, product(points.clip(1), goods.weights)

        super().__init__(goods, score, lambda table: np.log((table + shifts[:, None]).clip(1)))

    def score(self, selected: Collection[int]) -> Score:
        has_shares, *balance = super().score(selected)
        return has_shares, self._claims and self._claims.levels_met(selected), *balance


def _maximize(run: Run, guard: ClaimGuard) -> None:
    """On most ballots the best list keeps the claims by itself, and is quicker to prove without."""
    if run.core.has_choice:
        relaxed = RelaxedNash(run.core, run.selected, run.clock, *_floors_and_shifts(run), guard)
        run.prove(relaxed)
        if relaxed.answer != relaxed.selected:
            run.prove(RepresentedNash(run.core, relaxed))


def _floors_and_shifts(run: Run) -> tuple[Floats, Floats]:
    floors = run.shares * (not run.shares_impossible)
    return floors[run.core.members].astype(float), head_starts(run.goods)[run.core.members]


def _has_shares(goods: PublicGoods, selected: Collection[int]) -> bool:
    return bool((goods.utilities(selected) >= round_robin_shares(goods)).all())


def _greedy_start(run: Run, claims: Claims) -> tuple[int, ...]:
    """A list that nearly always keeps shares and claims. Turns come first, or else claims do."""
    goods = run.goods

    def standing(selected: tuple[int, ...]) -> tuple[bool, int]:
        return _has_shares(goods, selected), claims.levels_met(selected)

    first = fill_by_total(goods, _serve_claims(goods, claims, run.taken))
    if standing(first) == (True, claims.k):
        return first
    second = fill_by_total(
        goods, _serve_shares(goods, _serve_claims(goods, claims, goods.state == IN))
    )
    return max(run.start, first, second, key=standing)


def _serve_claims(goods: PublicGoods, claims: Claims, taken: Mask) -> Mask:
    """From the highest level down, add the good of the largest group whose claim is broken.

    Starting from nothing, this keeps every claim with at most k goods (Brill and Peters, 2023).
    """
    taken, held = taken.copy(), claims.held(np.flatnonzero(taken).tolist())
    is_waiting = np.ones(len(held), bool)
    support = claims.support(is_waiting[None])[0]
    level = int(support.max()) * claims.k // claims.voters
    while level and (addable := goods.feasible.addable(taken) & (goods.state == FREE)).any():
        if (done := is_waiting & (held >= level)).any():
            support -= claims.support(done[None])[0]
            is_waiting &= ~done
        good = (support * addable).argmax()
        if addable[good] and support[good] >= claims.group_size(level):
            taken[good] = True
            held += claims.loves[:, good]
        else:
            level -= 1
    return taken


def _serve_shares(goods: PublicGoods, taken: Mask) -> Mask:
    """Give the first member who is short of their share their best good, while there is room."""
    lack = round_robin_shares(goods) - goods.utilities(np.flatnonzero(taken).tolist())
    while (
        lack.max() > 0 and (addable := goods.feasible.addable(taken) & (goods.state == FREE)).any()
    ):
        good = np.where(addable, goods.values[(lack > 0).argmax()], -1).argmax()
        taken[good] = True
        lack -= goods.values[:, good]
    return taken


NASH_EJR = NashForGroupsRule()
