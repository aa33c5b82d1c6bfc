"""Everything that decides a poll's result, as plain data that can be stored and exported."""

from typing import Any, TypedDict

import numpy as np

from allocation import PublicGoods, solve
from allocation.ratings import Ratings
from allocation.report import report

from .models import Poll, Valuation


class ItemEntry(TypedDict):
    id: int
    name: str


class MemberEntry(TypedDict):
    id: int
    name: str
    ratings: list[int | None]  # One for each item, in order; None where unrated.


class Snapshot(TypedDict):
    k: int
    rule: str
    max_rating: int
    seed: int
    items: list[ItemEntry]
    members: list[MemberEntry]


def take_snapshot(poll: Poll) -> Snapshot:
    goods = list(poll.goods.all())
    members = list(poll.group.members.all())
    rows = Valuation.objects.filter(good__poll=poll).values_list("member", "good", "value")
    values = {(member, good): value for member, good, value in rows}
    return {
        "k": poll.k,
        "rule": poll.rule,
        "max_rating": poll.max_rating,
        "seed": poll.seed,
        "items": [{"id": good.pk, "name": good.name} for good in goods],
        "members": [
            {
                "id": member.pk,
                "name": member.name,
                "ratings": [values.get((member.pk, good.pk)) for good in goods],
            }
            for member in members
        ],
    }


def solve_snapshot(snapshot: Snapshot, *, time_limit: float) -> dict[str, Any]:
    """The solver's report. Its `members` are in the snapshot's order."""
    members = snapshot["members"]
    ratings = Ratings(
        members=tuple(member["name"] for member in members),
        items=tuple(item["name"] for item in snapshot["items"]),
        values=np.array([[value or 0 for value in member["ratings"]] for member in members]),
    )
    instance = PublicGoods(ratings.values, k=snapshot["k"])
    result = solve(instance, snapshot["rule"], time_limit=time_limit, seed=snapshot["seed"])
    return report(ratings, instance, result)
