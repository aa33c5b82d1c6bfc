"""Answering "Why not this item?" by solving again with the item pinned, and comparing."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from allocation.clock import Deadline
from allocation.errors import InputError
from allocation.explain.alternatives import Alternative, Comparer
from allocation.explain.find_ties import left_out, nearer
from allocation.input_checks import check_types
from allocation.instances.decisions import Instance
from allocation.instances.public_goods import PublicGoods
from allocation.instances.quotas import Quota, QuotaConflict
from allocation.results import Evidence, Result
from allocation.rules import RULES, rule_of
from allocation.rules.base import OptimizingRule, Reason
from allocation.solving import solve_under

Verdict = Literal["worse", "tie", "better", "unranked"]


@dataclass(frozen=True)
class WhyNot:
    #: The best selection that holds the good, or the best found if it is `stopped`.
    alternative: Alternative
    #: How the result's rule ranks that selection against the result. It can be "better" only if the
    #: result was not proved optimal, and is "unranked" under `greedy`, which scores nothing.
    verdict: Verdict
    #: Where it is worse, the first thing that the rule holds against it: nobody gains; it keeps
    #: someone waiting too long; it misses a round-robin share; it breaks a group's claim; it serves
    #: fewer members; or its product, sorted list or sum is lower. The reason is "turn" if its
    #: product is lower only because earlier rounds gave the members unequal says.
    #: A rule that ranks nothing may give a reason of its own, and evidence for it.
    reason: Reason | None = None
    evidence: Evidence | None = None


class Barred(InputError):
    """No feasible selection holds the good."""

    def __init__(
        self, message: str, *, with_pins: bool, short: int = 0, quotas: Sequence[Quota] = ()
    ) -> None:
        super().__init__(message)
        #: How much more the good costs than the budget, less the pins if `with_pins`.
        self.short = short
        #: No selection with the good meets all of these quotas, though one meets any smaller set.
        self.quotas = tuple(quotas)
        #: True if the instance's own pins or vetoes are part of the obstacle.
        self.with_pins = with_pins


def why_not(
    instance: Instance,
    result: Result,
    good: int | tuple[int, int],
    *,
    time_limit: float | None = None,
    seed: int | None = None,
) -> WhyNot:
    """Say what picking a good that the result left out would change, and how the rule ranks that.

    Args:
        instance: The instance that was solved.
        result: What `solve` gave for it.
        good: A good's number; (issue, alternative) for decisions; (good, owner) for private goods.
        time_limit: Seconds for solving again. None means no limit.
        seed: The seed that `solve` was given.

    Returns:
        The best selection that holds the good, with the rule's verdict on it and the reason.

    Raises:
        Barred: No feasible selection holds the good.
    """
    check_types(instance=(instance, Instance), result=(result, Result))
    deadline = Deadline(time_limit)
    number, picks = instance.good_of(good), instance.picks_of(result.selected)
    if number in picks:
        raise InputError(f"Good {good} was picked.")
    pinned, comparer = _pinned(instance, number), Comparer(instance, result)
    rule = rule_of(instance, result)

    def solved(case: Instance, part: float) -> tuple[Collection[int], Result]:
        found = solve_under(rule, case, deadline.part(part).time_limit, seed)
        return instance.picks_of(found.selected), found

    if not isinstance(rule, OptimizingRule):
        best, rival = solved(pinned, 1)
        other = comparer.alternative(best, stopped=rival.stopped)
        return WhyNot(other, "unranked", *rule.objection(instance, result, number))

    scorer, swap = rule.scorer(instance), None
    # First add only this good: that is quick, and is the plainest answer unless another beats it.
    with suppress(QuotaConflict):
        swap, _ = solved(pinned.narrowed(exclude=left_out(instance, [*picks, number])), 0.3)
    best, rival = solved(pinned, 0.9)
    if swap and scorer.score(swap) >= scorer.score(best):
        best = swap
    else:
        best = nearer(scorer, best, picks, deadline, keep=[number])
    theirs, ours = scorer.score(best), scorer.score(picks)
    verdict: Verdict = "tie" if theirs == ours else "worse" if theirs < ours else "better"
    # Nothing beats a tie with a proved optimum, however early the search was stopped.
    proved = rival.optimal or (verdict == "tie" and result.optimal)
    other = comparer.alternative(best, stopped=not proved)
    if verdict != "worse":
        return WhyNot(other, verdict)
    reason: Reason = rule.reason(ours, theirs) if other.gainers else "no_gain"
    if reason == "balance" and result.standing:
        forgetful = RULES[rule.name].scorer(instance)
        reason = "turn" if forgetful.score(best) > forgetful.score(picks) else reason
    return WhyNot(other, verdict, reason)


def _pinned(instance: Instance, good: int) -> Instance:
    goods = instance.goods
    if goods.costs is not None and goods.budget is not None:
        alone = int(goods.costs[good]) - goods.budget
        short = alone if alone > 0 else alone + int(goods.costs[list(goods.include)].sum())
        if short > 0:
            room = "the budget" if alone > 0 else "the pins leave of the budget"
            message = f"Good {good} costs {short:,} more than {room}."
            raise Barred(message, with_pins=alone <= 0, short=short)
    try:
        return instance.narrowed(include=[good])
    except QuotaConflict as error:
        conflict, with_pins = error, bool(goods.include or goods.exclude)
    if with_pins:
        try:
            PublicGoods(goods.values, goods.k, include=[good], quotas=goods.quotas)
        except QuotaConflict as error:
            conflict, with_pins = error, False
    pins = ", with these pins and vetoes," if with_pins else ""
    quotas = ", and also ".join(map(str, conflict.quotas))
    message = f"No {goods.k} picks{pins} hold good {good} and {quotas}."
    raise Barred(message, with_pins=with_pins, quotas=conflict.quotas)
