"""The part of an export that decides a result: its items, ratings and settings.

A poll has this part, and so does each earlier result. It is assumed to match the schema already.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from allocation.errors import InputError
from allocation.formats.common.instance import pose
from allocation.formats.common.names import quote, shown
from allocation.formats.common.types import Budget, CategoryQuota, Settings
from allocation.input_checks import check_types
from allocation.instances.decisions import Instance
from allocation.ratings import Ratings
from allocation.rules import RULES
from allocation.standing import MemberStanding, Standing

Round = Mapping[str, Any]

MAX_LOVED = 10**7

#: The fields that only some kinds of poll may fill, each with those kinds.
KINDS_WITH = {
    "k": ("picks",),
    "quotas": ("picks",),
    "budget_cents": ("budget",),
    "include": ("picks", "budget"),
    "exclude": ("picks", "budget"),
}


def problem_of(poll: Round) -> tuple[Ratings, Instance]:
    """The ratings and instance, as from `pose`, of a `poll` that has the shape of an export."""
    return pose(*read_round(poll))


def read_round(poll: Round) -> tuple[Ratings, Settings]:
    """The ratings and settings of a `poll` in an export's shape, or an `InputError` if unsound."""
    check_types(poll=(poll, Mapping))
    _check_kind(poll)
    ratings = _ratings(poll)
    return ratings, _settings(poll, ratings)


def check_ratings(row: list[Any], top: int, place: str) -> None:
    for j, rating in enumerate(row):
        if rating is not None and not (type(rating) is int and 0 <= rating <= top):
            raise InputError(
                f"{place}[{j}] must be null or a whole number from 0 to {top}, not {shown(rating)}."
            )


def check_distinct(values: Iterable[Any], what: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(f"{what} {shown(value)} twice.")


def check_rule(rule: str, field: str) -> None:
    if rule not in RULES:
        raise InputError(f"{field} must be one of {', '.join(RULES)}, not {quote(rule)}.")


def _check_kind(poll: Round) -> None:
    kind = poll.get("kind", "picks")
    for field, kinds in KINDS_WITH.items():
        if kind not in kinds and poll.get(field) not in (None, []):
            raise InputError(f"A poll of the kind {kind} can have no {field}.")
    needed = {"picks": "k", "budget": "budget_cents"}.get(kind)
    if needed and poll.get(needed) is None:
        raise InputError(f"A poll of the kind {kind} needs {needed}.")
    needed = {"budget": "cost_cents", "decisions": "question"}.get(kind)
    for number, item in enumerate(poll["items"]):
        if needed and item.get(needed) in (None, ""):
            raise InputError(f"items[{number}] needs {needed} in a poll of the kind {kind}.")


def _ratings(poll: Round) -> Ratings:
    items, members, kind = poll["items"], poll["members"], poll.get("kind")
    values = np.empty((len(members), len(items)), np.int32)
    for i, member in enumerate(members):
        if len(row := member["ratings"]) != len(items):
            raise InputError(f"members[{i}].ratings has {len(row)} entries for {len(items)} items.")
        check_ratings(row, poll["max_rating"], f"members[{i}].ratings")
        values[i] = [-1 if rating is None else rating for rating in row]
    categories = [item.get("categories", []) for item in items]
    return Ratings(
        members=[member["name"] for member in members],
        items=[item["name"] for item in items],
        values=values.clip(0),
        unit=poll.get("unit", 1),
        rated=values >= 0,
        costs=[_money(item["cost_cents"]) for item in items] if kind == "budget" else None,
        currency=poll.get("currency", ""),
        categories=categories if any(categories) else None,
        questions=[item["question"] for item in items] if kind == "decisions" else None,
    )


def _money(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def _settings(poll: Round, ratings: Ratings) -> Settings:
    columns = {item["id"]: column for column, item in enumerate(poll["items"])}
    pins = {field: poll.get(field, []) for field in ("include", "exclude")}
    for field, ids in pins.items():
        if unknown := set(ids) - columns.keys():
            raise InputError(f"{field} has the id {min(unknown)}, which no item has.")
    check_distinct([*pins["include"], *pins["exclude"]], "include and exclude have the id")
    least, most = max(1, len(pins["include"])), len(columns) - len(pins["exclude"])
    if (
        (k := poll.get("k")) is not None
        and not least <= k <= most
        and not poll.get("is_nominating")
    ):
        raise InputError(f"k is {k}, but the items allow only {least} to {most}.")
    check_rule(poll["rule"], "rule")
    quotas = tuple(CategoryQuota(**quota) for quota in poll.get("quotas", []))
    check_distinct((quota.category for quota in quotas), "quotas has the category")
    budget = None
    if ratings.costs is not None:
        budget = Budget(_money(poll["budget_cents"]), tuple(ratings.costs), ratings.currency)
    return Settings(
        title=poll.get("title", ""),
        kind=poll.get("kind", "picks"),
        k=k,
        rule=poll["rule"],
        seed=poll["seed"],
        include=tuple(sorted(columns[item] for item in pins["include"])),
        exclude=tuple(sorted(columns[item] for item in pins["exclude"])),
        budget=budget,
        quotas=quotas,
        standing=standing_of(poll),
    )


def standing_of(poll: Round) -> Standing | None:
    """Where the members of a `poll` stand, or None if it counts no earlier rounds."""
    if not (rounds := poll.get("earlier_rounds")):
        return None
    if not RULES[poll["rule"]].remembers or poll.get("kind", "picks") != "picks":
        raise InputError(f"earlier_rounds is {rounds}, but this rule or kind cannot count any.")
    entries = (member.get("standing") for member in poll["members"])
    members = (member_standing(each) if each else MemberStanding() for each in entries)
    standing = Standing(tuple(members), rounds)
    if any(member.loved > MAX_LOVED for member in standing.members):
        raise InputError(f"In a member's standing, loved must be at most {MAX_LOVED:,}.")
    return standing


def member_standing(entry: Mapping[str, Any]) -> MemberStanding:
    return MemberStanding(Fraction(entry["loved"]), entry["waited"], entry["rounds"])


def standing_entry(member: MemberStanding) -> dict[str, Any]:
    """A member's standing as JSON. The fraction is written as text, so that it stays exact."""
    return {"loved": str(member.loved), "waited": member.waited, "rounds": member.rounds}
