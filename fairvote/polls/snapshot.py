"""Everything that decides a poll's result, as plain data that can be stored and exported."""

from typing import Any, TypedDict

import numpy as np

from allocation import PublicGoods, Result, solve
from allocation.explain import explain, why_not
from allocation.ratings import Ratings
from allocation.report import Report, change, report

from .models import Poll, Valuation

# For the search for a tie and for all the other rules together.
EXPLAIN_SECONDS = 2


class ItemEntry(TypedDict):
    id: int
    name: str
    note: str
    link: str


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
        "items": [
            {"id": good.pk, "name": good.name, "note": good.note, "link": good.link}
            for good in goods
        ],
        "members": [
            {
                "id": member.pk,
                "name": member.name,
                "ratings": [values.get((member.pk, good.pk)) for good in goods],
            }
            for member in members
        ],
    }


def has_preferences(snapshot: Snapshot) -> bool:
    """Whether anyone rated anything above 0, without which there is no result."""
    return any(any(member["ratings"]) for member in snapshot["members"])


def solve_snapshot(snapshot: Snapshot, *, time_limit: float) -> Report:
    """The solver's report. Its `members` are in the snapshot's order.

    The search gets `time_limit`, and the explanation up to `EXPLAIN_SECONDS` more.
    """
    ratings, instance = _problem(snapshot)
    seed = snapshot["seed"]
    result = solve(instance, snapshot["rule"], time_limit=time_limit, seed=seed)
    explanation = explain(instance, result, time_limit=min(time_limit, EXPLAIN_SECONDS), seed=seed)
    return report(ratings, instance, result, explanation)


def solve_with_item(
    snapshot: Snapshot, solved: Report, name: str, *, time_limit: float
) -> dict[str, Any]:
    """The best list that holds an item which `solved` left out, as a change to its picks."""
    ratings, instance = _problem(snapshot)
    columns = {item: column for column, item in enumerate(ratings.items)}
    result = Result(
        rule=solved["rule"],
        selected=tuple(columns[pick] for pick in solved["selected"]),
        utilities=tuple(member["utility"] for member in solved["members"]),
        optimal=solved["optimal"],
    )
    answer = why_not(instance, result, columns[name], time_limit=time_limit, seed=snapshot["seed"])
    return {
        "verdict": answer.verdict,
        "reason": answer.reason,
        "change": change(answer.alternative, ratings),
        "utilities": answer.alternative.utilities,
    }


def _problem(snapshot: Snapshot) -> tuple[Ratings, PublicGoods]:
    members = snapshot["members"]
    ratings = Ratings(
        members=tuple(member["name"] for member in members),
        items=tuple(item["name"] for item in snapshot["items"]),
        values=np.array([[value or 0 for value in member["ratings"]] for member in members]),
    )
    return ratings, PublicGoods(ratings.values, k=snapshot["k"])
