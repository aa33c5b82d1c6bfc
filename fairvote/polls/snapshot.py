"""Everything that decides a poll's result, as plain data that can be stored and exported."""

from typing import Any, NotRequired, TypedDict

import numpy as np

from allocation import PublicGoods, Result, solve
from allocation.explain import explain, why_not
from allocation.ratings import Ratings
from allocation.report import Report, change, report

from .models import Good, Poll, Valuation
from .scales import figure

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
    entered_by_organizer: bool


class Snapshot(TypedDict):
    k: int
    rule: str
    max_rating: int
    unit: NotRequired[int]  # As the poll's. 1 if left out.
    seed: int
    include: list[int]  # The ids of the pinned items.
    exclude: list[int]  # The ids of the vetoed items.
    items: list[ItemEntry]  # Without the withdrawn ones.
    members: list[MemberEntry]


class Fare(TypedDict):
    id: int
    name: str
    utility: float
    personal_best: float


class Summary(TypedDict):
    picks: list[str]  # In their fair order.
    fares: list[Fare]  # Of the members who rated something above 0.


def take_snapshot(poll: Poll) -> Snapshot:
    goods = list(poll.goods.on_ballot())
    seats = list(poll.seats.select_related("member"))
    rows = Valuation.objects.filter(good__poll=poll).values_list("member", "good", "value")
    values = {(member, good): value for member, good, value in rows}
    return {
        "k": poll.k,
        "rule": poll.rule,
        "max_rating": poll.max_rating,
        "unit": poll.unit,
        "seed": poll.seed,
        "include": [good.pk for good in goods if good.status == Good.Status.PINNED],
        "exclude": [good.pk for good in goods if good.status == Good.Status.VETOED],
        "items": [
            {"id": good.pk, "name": good.name, "note": good.note, "link": good.link}
            for good in goods
        ],
        "members": [
            {
                "id": seat.member_id,
                "name": seat.member.name,
                "ratings": [values.get((seat.member_id, good.pk)) for good in goods],
                "entered_by_organizer": seat.entered_by_organizer,
            }
            for seat in seats
        ],
    }


def has_preferences(snapshot: Snapshot) -> bool:
    """Whether anyone rated anything above 0, without which there is no result."""
    return any(any(member["ratings"]) for member in snapshot["members"])


def solve_snapshot(snapshot: Snapshot, *, time_limit: float) -> Report:
    """The solver's report. Its `members` are in the snapshot's order.

    The search gets `time_limit`, and the explanation up to `EXPLAIN_SECONDS` more.
    """
    ratings, instance = problem_of(snapshot)
    seed = snapshot["seed"]
    result = solve(instance, snapshot["rule"], time_limit=time_limit, seed=seed)
    explanation = explain(instance, result, time_limit=min(time_limit, EXPLAIN_SECONDS), seed=seed)
    return report(ratings, instance, result, explanation)


def report_on_picks(snapshot: Snapshot, solved: Report) -> Report:
    """What the picks of `solved` give these members. It searches nothing and claims no optimum."""
    ratings, instance = problem_of(snapshot)
    selected = tuple(j for j, name in enumerate(ratings.items) if name in solved["selected"])
    utilities = tuple(instance.utilities(selected).tolist())
    result = Result(solved["rule"], selected, utilities, optimal=False)
    audited = report(ratings, instance, result, explain(instance, result, time_limit=0))
    return {**audited, "order": solved["order"]}


def summarize(snapshot: Snapshot, solved: Report) -> Summary:
    return {
        "picks": solved["order"],
        "fares": [
            {
                "id": member["id"],
                "name": member["name"],
                "utility": shares["utility"],
                "personal_best": shares["personal_best"],
            }
            for member, shares in zip(snapshot["members"], solved["members"], strict=True)
            if not shares["indifferent"]
        ],
    }


def solve_with_item(
    snapshot: Snapshot, solved: Report, name: str, *, time_limit: float
) -> dict[str, Any]:
    """The best list that holds an item which `solved` left out, as a change to its picks."""
    ratings, instance = problem_of(snapshot)
    columns = {item: column for column, item in enumerate(ratings.items)}
    selected = tuple(columns[pick] for pick in solved["selected"])
    result = Result(
        rule=solved["rule"],
        selected=selected,
        utilities=tuple(instance.utilities(selected).tolist()),
        optimal=solved["optimal"],
    )
    answer = why_not(instance, result, columns[name], time_limit=time_limit, seed=snapshot["seed"])
    return {
        "verdict": answer.verdict,
        "reason": answer.reason,
        "change": change(answer.alternative, ratings),
        "utilities": [figure(steps, ratings.unit) for steps in answer.alternative.utilities],
    }


def problem_of(snapshot: Snapshot) -> tuple[Ratings, PublicGoods]:
    members = snapshot["members"]
    ratings = Ratings(
        members=tuple(member["name"] for member in members),
        items=tuple(item["name"] for item in snapshot["items"]),
        values=np.array([[value or 0 for value in member["ratings"]] for member in members]),
        unit=snapshot.get("unit", 1),
    )
    columns = {item["id"]: column for column, item in enumerate(snapshot["items"])}
    return ratings, PublicGoods(
        ratings.values,
        k=snapshot["k"],
        include=[columns[item] for item in snapshot["include"]],
        exclude=[columns[item] for item in snapshot["exclude"]],
    )
