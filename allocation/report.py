"""A result and its explanation as plain data, ready for JSON, in the names and units of the input.

Every figure about one member is under `members`. All the rest is picks and counts.
"""

import math
from collections.abc import Iterable
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from allocation.auditing import MemberAudit, audit
from allocation.explain import Alternative, Explanation
from allocation.instances import PublicGoods
from allocation.ratings import Ratings
from allocation.results import Result

Report = dict[str, Any]


def report(
    ratings: Ratings, instance: PublicGoods, result: Result, explanation: Explanation
) -> Report:
    """docs/export.md lists the fields."""
    checked = audit(instance, result.selected)
    picks = instance.values.take(result.selected, axis=1)
    favorites = ((picks == instance.favorites[:, None]) & (picks > 0)).sum(axis=1).tolist()
    rules, tie = explanation.rules, explanation.tie
    alternatives = {**rules, "tie": tie} if tie else rules
    return {
        "rule": result.rule,
        "optimal": result.optimal,
        "pareto_optimal": explanation.pareto_optimal,
        "stopped": result.stopped,
        "gap": result.gap,
        "served_gap": result.served_gap,
        "shares_impossible": result.shares_impossible,
        "k": instance.k,
        "voters": checked.voters,
        "turns": checked.turns,
        "selected": _names(result.selected, ratings),
        "order": _names(explanation.order, ratings),
        "counts": asdict(explanation.counts),
        "rules": {rule: change(each, ratings) for rule, each in rules.items()},
        "popular_tied": explanation.popular_tied,
        "suggested_rule": explanation.suggested_rule,
        "tie": tie and change(tie, ratings),
        "tie_settled": explanation.tie_settled,
        "members": [
            {
                "name": ratings.members[i],
                **_shares(member, ratings),
                "favorites_picked": favorites[i],
                "utility_under": {
                    name: _figure(each.utilities[i], ratings) for name, each in alternatives.items()
                },
            }
            for i, member in enumerate(checked.members)
        ],
    }


def change(alternative: Alternative, ratings: Ratings) -> dict[str, Any]:
    """How an alternative differs from the result, without any member's own figure."""
    return {
        "added": _names(alternative.added, ratings),
        "dropped": _names(alternative.dropped, ratings),
        "gainers": alternative.gainers,
        "losers": alternative.losers,
        "counts": asdict(alternative.counts),
        "stopped": alternative.stopped,
    }


def gap_percent(gap: float) -> float:
    """To two decimals, rounded up, so that a proved bound stays one."""
    return math.ceil(gap * 10_000) / 100


def _names(goods: Iterable[int], ratings: Ratings) -> list[str]:
    return [ratings.items[good] for good in goods]


def _figure(steps: int | Fraction, ratings: Ratings) -> int | float:
    whole, rest = divmod(steps.numerator, steps.denominator * ratings.unit)
    return steps.numerator / (steps.denominator * ratings.unit) if rest else whole


def _shares(member: MemberAudit, ratings: Ratings) -> dict[str, Any]:
    swap = member.swap and {
        "drop": ratings.items[member.swap.drop],
        "add": ratings.items[member.swap.add],
        "utility": _figure(member.swap.utility, ratings),
    }
    return {
        "utility": _figure(member.utility, ratings),
        "personal_best": _figure(member.personal_best, ratings),
        "prop": _figure(member.prop, ratings),
        "rrs": _figure(member.rrs, ratings),
        "indifferent": member.indifferent,
        "meets_prop": member.meets_prop,
        "meets_prop1": member.meets_prop1,
        "meets_rrs": member.meets_rrs,
        "swap": swap,
    }
