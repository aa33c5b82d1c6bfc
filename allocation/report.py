"""A result and its audit as plain data, ready for JSON, in the names and units of the input."""

import math
from fractions import Fraction
from typing import Any

from allocation.auditing import MemberAudit, audit
from allocation.instances import PublicGoods
from allocation.ratings import Ratings
from allocation.results import Result

Report = dict[str, Any]


def report(ratings: Ratings, instance: PublicGoods, result: Result) -> Report:
    """docs/export.md lists the fields."""
    checked = audit(instance, result.selected)
    picks = instance.values.take(result.selected, axis=1)
    favorites = ((picks == instance.favorites[:, None]) & (picks > 0)).sum(axis=1).tolist()
    return {
        "rule": result.rule,
        "optimal": result.optimal,
        "stopped": result.stopped,
        "gap": result.gap,
        "served_gap": result.served_gap,
        "shares_impossible": result.shares_impossible,
        "k": instance.k,
        "voters": checked.voters,
        "turns": checked.turns,
        "selected": [ratings.items[good] for good in result.selected],
        "members": [
            {"name": name, **_shares(member, ratings), "favorites_picked": count}
            for name, member, count in zip(ratings.members, checked.members, favorites, strict=True)
        ],
    }


def gap_percent(gap: float) -> float:
    """To two decimals, rounded up, so that a proved bound stays one."""
    return math.ceil(gap * 10_000) / 100


def _shares(member: MemberAudit, ratings: Ratings) -> dict[str, Any]:
    def figure(steps: int | Fraction) -> int | float:
        whole, rest = divmod(steps.numerator, steps.denominator * ratings.unit)
        return steps.numerator / (steps.denominator * ratings.unit) if rest else whole

    swap = member.swap and {
        "drop": ratings.items[member.swap.drop],
        "add": ratings.items[member.swap.add],
        "utility": figure(member.swap.utility),
    }
    return {
        "utility": figure(member.utility),
        "personal_best": figure(member.personal_best),
        "prop": figure(member.prop),
        "rrs": figure(member.rrs),
        "indifferent": member.indifferent,
        "meets_prop": member.meets_prop,
        "meets_prop1": member.meets_prop1,
        "meets_rrs": member.meets_rrs,
        "swap": swap,
    }
