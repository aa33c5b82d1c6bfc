"""Read and check an export. ../export.schema.json defines it; docs/library/export.md explains."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from allocation.errors import InputError
from allocation.formats.common.names import quote, shown
from allocation.formats.common.types import Context, Format, Reading, Settings
from allocation.formats.export.json_checks import (
    Export,
    check_joins,
    check_schema,
    check_time,
    check_version,
    load_schema,
    parse,
)
from allocation.formats.export.poll_to_instance import (
    check_distinct,
    check_ratings,
    check_rule,
    read_round,
)
from allocation.messages import gettext_noop, message
from allocation.ratings import Ratings

EXPORT_FORMAT = "fairvote-poll"
EXPORT_VERSION = 1

OWNERS_FIELDS = ("items", "meets_ef1", "envies")


def export_schema() -> dict[str, Any]:
    """The export's JSON Schema, draft 2020-12."""
    return load_schema("export")


def read_export(text: str, context: Context) -> Reading:
    return read_poll(parse(text), context)


def read_poll(export: Any, context: Context) -> Reading:
    check_version(
        export,
        EXPORT_FORMAT,
        EXPORT_VERSION,
        gettext_noop("The JSON is not a poll's export: it lacks %(field)s."),
    )
    lists = (export.get("members"), export.get("items"))
    context.limits.check_table(*(len(each) if isinstance(each, list) else 0 for each in lists))
    schema = export_schema()
    # The validator would need half a minute for a large poll's ratings. They are checked apart.
    del schema["$defs"]["member"]["properties"]["ratings"]["items"]
    check_schema(export, schema)
    ratings, settings = _read_round(export)
    _check_withdrawn(export)
    _check_mentions(export)
    for number, earlier in enumerate(export.get("earlier_results", [])):
        try:
            context.limits.check_table(len(earlier["members"]), len(earlier["items"]))
            _read_round(earlier)
        except InputError as error:
            raise InputError(f"In earlier_results[{number}]: {error}") from None
    return replace(context.reading(ratings, settings), export=export)


def _read_round(export: Export) -> tuple[Ratings, Settings]:
    """Check and read the fields that the poll and each of its earlier results have in common."""
    if export.get("is_nominating") and export["closed_at"]:
        raise InputError("A poll that is still taking nominations can have no closed_at.")
    if not export["items"] and not export.get("is_nominating"):
        raise InputError("items must not be empty.")
    _check_items(export["items"], export, "items has")
    for part in "id", "name":
        check_distinct((member[part] for member in export["members"]), f"members has the {part}")
    for field in "created_at", "closed_at", "deadline", "rating_starts":
        if field in export:
            check_time(export, field)
    check_joins(export["members"])
    ratings, settings = read_round(export)
    if export["result"]:
        _check_result(export["result"], ratings, settings.kind)
    unknown = set(export.get("picks_before_deletion", [])) - set(ratings.items)
    # Private goods are stored by their owners, who may be the ones that were deleted.
    if unknown and settings.kind != "private":
        raise InputError(f"picks_before_deletion names {quote(min(unknown))}, which is no item.")
    return ratings, settings


def _check_items(items: list[dict[str, Any]], export: Export, what: str) -> None:
    check_distinct((item["id"] for item in items), f"{what} the id")
    names: dict[str | None, list[str]] = {}
    for item in items:
        question = item.get("question") if export.get("kind") == "decisions" else None
        names.setdefault(question, []).append(item["name"])
    for each in names.values():
        check_distinct(each, f"{what} the name")


def _check_withdrawn(export: Export) -> None:
    members = len(export["members"])
    for number, each in enumerate(export.get("withdrawn", [])):
        place = f"withdrawn[{number}].ratings"
        if len(each["ratings"]) != members:
            raise InputError(f"{place} has {len(each['ratings'])} entries for {members} members.")
        check_ratings(each["ratings"], export["max_rating"], place)


def _check_mentions(export: Export) -> None:
    items = [*export["items"], *(each["item"] for each in export.get("withdrawn", []))]
    _check_items(items, export, "items and withdrawn have")
    members = {None, *(member["id"] for member in export["members"])}
    if unknown := {item.get("suggested_by") for item in items} - members:
        raise InputError(f"suggested_by has the id {shown(min(unknown))}, which no member has.")
    late = {item for member in export["members"] for item in member.get("late_items", [])}
    if unknown := late - {item["id"] for item in items}:
        raise InputError(f"late_items has the id {min(unknown)}, which no item has.")
    check_distinct(
        dated := [each["item"] for each in export.get("dates", [])], "dates has the item"
    )
    if unknown := set(dated) - {item["id"] for item in items}:
        raise InputError(f"dates has the item {min(unknown)}, which the poll lacks.")
    if dated and not export.get("schedule"):
        raise InputError("dates needs a schedule.")
    for each in export.get("dates", []):
        check_time(each, "at")


def _check_result(result: dict[str, Any], ratings: Ratings, kind: str) -> None:
    """Check that a result names this poll's items and members. `verify` tells if it is right."""
    for rule in (result["rule"], *result["rules"], *filter(None, [result["suggested_rule"]])):
        check_rule(rule, "Each rule in result")
    _check_fields(result, kind)
    if [member["name"] for member in result["members"]] != ratings.members:
        raise InputError("result.members must name the poll's members, in the same order.")
    field = "questions" if "questions" in result else "selected"
    check_distinct(result[field], f"result.{field} has")
    named = {*_places(result, "selected"), *((None, name) for name in result["order"] or ())}
    for other in filter(None, [*result["rules"].values(), result["tie"]]):
        named.update(_places(other, "added"), _places(other, "dropped"))
    for swap in filter(None, (member["swap"] for member in result["members"])):
        named.update((swap.get("question"), swap[end]) for end in ("add", "drop"))
    items, members = set(ratings.items), set(ratings.members)
    known = set(zip_longest(ratings.questions or (), ratings.items))
    for question, name in sorted(named, key=str):
        is_owner = question in items and name in members
        if not (is_owner if kind == "private" else (question, name) in known):
            what = f"an answer to {quote(question)}" if question else "one of the items"
            raise InputError(f"result names {quote(name)}, which is not {what}.")
    for member in result["members"]:
        if unknown := {*member.get("items", ())} - items or {*member.get("envies", ())} - members:
            raise InputError(f"result.members names {quote(min(unknown))}, which the poll lacks.")


def _check_fields(result: dict[str, Any], kind: str) -> None:
    """Check that a result has the fields that its kind of poll needs, and none of another kind."""
    if result.get("kind", "picks") != kind:
        raise InputError(f"result.kind must be {kind}, as the poll's is.")
    is_asked, is_private = kind in ("decisions", "private"), kind == "private"
    parts = [
        ("result", result, {"budget": kind == "budget", "questions": is_asked}),
        ("result", result, {"order": kind == "picks"}),
        *(
            ("Each other list in result", other, {"spent": kind == "budget", "questions": is_asked})
            for other in filter(None, [*result["rules"].values(), result["tie"]])
        ),
        *(
            ("Each of result.members", member, dict.fromkeys(OWNERS_FIELDS, is_private))
            for member in result["members"]
        ),
    ]
    for place, part, fields in parts:
        for field, is_needed in fields.items():
            if (part.get(field) is not None) != is_needed:
                demand = "needs" if is_needed else "can have no"
                raise InputError(f"{place} {demand} {field} in a poll of the kind {kind}.")


def _places(part: dict[str, Any], field: str) -> list[tuple[str | None, str]]:
    """The names in a field, each with its question."""
    questions = part.get("questions", [None] * len(part[field]))
    if len(questions) != len(part[field]):
        raise InputError(f"In result, {field} must have one name for each of questions.")
    return list(zip(questions, part[field], strict=True))


EXPORT = Format(
    name="export",
    label=message("a poll that was downloaded as JSON"),
    noun="a poll's export",
    extensions=("json",),
    options={"encoding"},
    takes=str,
    recognizes=re.compile(r'\{\s*"').match,
    read=read_export,
)
