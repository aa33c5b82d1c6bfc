"""Read and check an export. ../export.schema.json defines it; docs/library/export.md explains."""

import json
import math
import re
from dataclasses import replace
from datetime import datetime
from importlib.resources import files
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np

from allocation.errors import InputError
from allocation.formats.common.names import quote, shown
from allocation.formats.common.types import Context, Format, Reading, Settings
from allocation.formats.export.problem import check_distinct, check_ratings, check_rule, read_round
from allocation.ratings import Ratings

if TYPE_CHECKING:
    from jsonschema import ValidationError

EXPORT_FORMAT = "fairvote-poll"
EXPORT_VERSION = 1

Export = dict[str, Any]

OWNERS_FIELDS = ("items", "meets_ef1", "envies")

_TYPES = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "an object",
    "string": "text",
}


def export_schema() -> dict[str, Any]:
    """The export's JSON Schema, draft 2020-12."""
    path = files("allocation.formats") / "export.schema.json"
    schema: dict[str, Any] = json.loads(path.read_bytes())
    return schema


def read_export(text: str, context: Context) -> Reading:
    try:
        export = _parse(text)
        _check_version(export)
        lists = (export.get("members"), export.get("items"))
        context.limits.check_table(*(len(each) if isinstance(each, list) else 0 for each in lists))
        _check_schema(export)
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None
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
    _check_items(export["items"], export, "items has")
    for part in "id", "name":
        check_distinct((member[part] for member in export["members"]), f"members has the {part}")
    for field in "created_at", "closed_at", "deadline":
        if field in export:
            _check_time(export, field)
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


def _parse(text: str) -> Any:
    def number(written: str) -> int | float:
        if not math.isfinite(value := float(written)):
            raise InputError(f"The JSON holds {quote(written)}, which is not a finite number.")
        # JSON Schema counts 3.0 as a whole number.
        return int(value) if value.is_integer() else value

    def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            check_distinct((field for field, _ in pairs), "An object in the JSON has the field")
        return found

    try:
        parsed = json.loads(
            text, parse_float=number, parse_constant=number, object_pairs_hook=fields
        )
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(parsed, ensure_ascii=False).encode()
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"Line {error.lineno}, column {error.colno}"
        raise InputError(f"{place} is not valid JSON: {error.msg.removesuffix(' at')}.") from None
    except UnicodeEncodeError:
        raise InputError("The JSON holds half of a Unicode character.") from None
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None
    return parsed


def _check_version(export: Any) -> None:
    if not isinstance(export, dict) or export.get("format") != EXPORT_FORMAT:
        raise InputError(f'The JSON is not a poll\'s export: it lacks "format": "{EXPORT_FORMAT}".')
    version = export.get("version")
    if type(version) is int and version > EXPORT_VERSION:
        raise InputError(
            f"The export has version {shown(version)}, and this fairvote reads version "
            f"{EXPORT_VERSION}. Upgrade fairvote."
        )


def _check_schema(export: Export) -> None:
    # This import is put off, since it takes longer than reading and solving most files.
    from jsonschema import Draft202012Validator

    schema = export_schema()
    # The validator would need half a minute for a large poll's ratings. They are checked apart.
    del schema["$defs"]["member"]["properties"]["ratings"]["items"]
    for error in Draft202012Validator(schema).iter_errors(export):
        raise InputError(_explained(error))


def _explained(error: "ValidationError") -> str:
    """A short message for the error. The validator's own repeats the whole faulty value."""
    place = error.json_path.removeprefix("$").removeprefix(".")[:100] or "The export"
    value: Any = error.instance
    wanted: Any = error.validator_value
    schema: Any = error.schema
    match str(error.validator):
        case "required":
            return f"{place} lacks the field {next(f for f in wanted if f not in value)}."
        case "additionalProperties":
            field = next(field for field in value if field not in schema["properties"])
            return f"{place} has the unknown field {quote(field)}. A newer fairvote may read it."
        case "type":
            demand = " or ".join(map(_TYPES.__getitem__, np.atleast_1d(wanted).tolist()))
        case "enum":
            demand = f"one of {', '.join(map(json.dumps, wanted))}"
        case "const":
            demand = json.dumps(wanted)
        case "minimum" | "maximum" as end:
            demand = f"at {'least' if end == 'minimum' else 'most'} {wanted:,}"
        case "maxItems":
            return f"{place} has {len(value):,} entries; the limit is {wanted:,}."
        case "minItems" | "minLength":
            return f"{place} must not be empty."
        case rule:
            demand = f"as the schema's {rule} demands"
    return f"{place} must be {demand}, not {shown(value)}."


def _check_time(export: Export, field: str) -> None:
    try:
        is_valid = export[field] is None or datetime.fromisoformat(export[field]).tzinfo is not None
    except ValueError:
        is_valid = False
    if not is_valid:
        raise InputError(
            f"{field} must be a time such as 2026-01-31T18:00:00+00:00, not {quote(export[field])}."
        )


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
    label="a poll that was downloaded as JSON",
    noun="a poll's export",
    extensions=("json",),
    options={"encoding"},
    takes=str,
    recognizes=re.compile(r'\{\s*"').match,
    read=read_export,
)
