"""fairvote's own JSON export of a poll. export.schema.json defines it, and docs/export.md tells."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import numpy as np

from allocation.errors import InputError
from allocation.formats.names import quote
from allocation.formats.reading import Context, Reading, Settings
from allocation.ratings import Ratings
from allocation.rules import RULES

if TYPE_CHECKING:
    from jsonschema import ValidationError

EXPORT_FORMAT = "fairvote-poll"
EXPORT_VERSION = 1

Export = dict[str, Any]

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
    schema: dict[str, Any] = json.loads((files(__package__) / "export.schema.json").read_bytes())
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
            _read_round({**earlier, "title": export["title"]})
        except InputError as error:
            raise InputError(f"In earlier_results[{number}]: {error}") from None
    return replace(context.reading("export", ratings, settings), export=export)


def _read_round(export: Export) -> tuple[Ratings, Settings]:
    """What the poll and each of its earlier results have in common."""
    for field in "items", "members":
        for part in "id", "name":
            _check_distinct((entry[part] for entry in export[field]), f"{field} has the {part}")
    for field in "created_at", "closed_at", "deadline":
        if field in export:
            _check_time(export, field)
    ratings, settings = _ratings(export), _settings(export)
    if export["result"]:
        _check_result(export["result"], ratings)
    if unknown := set(export.get("picks_before_deletion", [])) - set(ratings.items):
        raise InputError(f"picks_before_deletion names {quote(min(unknown))}, which is no item.")
    return ratings, settings


def _check_withdrawn(export: Export) -> None:
    members = len(export["members"])
    for number, each in enumerate(export.get("withdrawn", [])):
        place = f"withdrawn[{number}].ratings"
        if len(each["ratings"]) != members:
            raise InputError(f"{place} has {len(each['ratings'])} entries for {members} members.")
        _check_ratings(each["ratings"], export["max_rating"], place)


def _check_mentions(export: Export) -> None:
    items = [*export["items"], *(each["item"] for each in export.get("withdrawn", []))]
    for part in "id", "name":
        _check_distinct((item[part] for item in items), f"items and withdrawn have the {part}")
    members = {None, *(member["id"] for member in export["members"])}
    if unknown := {item.get("suggested_by") for item in items} - members:
        raise InputError(f"suggested_by has the id {_shown(min(unknown))}, which no member has.")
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
            _check_distinct((field for field, _ in pairs), "An object in the JSON has the field")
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
            f"The export has version {_shown(version)}, and this fairvote reads version "
            f"{EXPORT_VERSION}. Upgrade fairvote."
        )


def _check_schema(export: Export) -> None:
    # Imported here, since it takes longer than reading and solving most other files.
    from jsonschema import Draft202012Validator

    schema = export_schema()
    # The validator would need half a minute for a large poll's ratings. They are checked apart.
    del schema["$defs"]["member"]["properties"]["ratings"]["items"]
    for error in Draft202012Validator(schema).iter_errors(export):
        raise InputError(_explained(error))


def _explained(error: "ValidationError") -> str:
    """The validator's own messages repeat the whole faulty value, however large."""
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
        case "minimum":
            demand = f"at least {wanted:,}"
        case "maximum":
            demand = f"at most {wanted:,}"
        case "minItems" | "minLength":
            return f"{place} must not be empty."
        case rule:
            demand = f"as the schema's {rule} demands"
    return f"{place} must be {demand}, not {_shown(value)}."


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return _TYPES["array" if isinstance(value, list) else "object"]
    return quote(value) if isinstance(value, str) else json.dumps(value)[:40]


def _check_distinct(values: Iterable[Any], what: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(f"{what} {_shown(value)} twice.")


def _check_time(export: Export, field: str) -> None:
    try:
        is_valid = export[field] is None or datetime.fromisoformat(export[field]).tzinfo is not None
    except ValueError:
        is_valid = False
    if not is_valid:
        raise InputError(
            f"{field} must be a time such as 2026-01-31T18:00:00+00:00, not {quote(export[field])}."
        )


def _ratings(export: Export) -> Ratings:
    items, members, top = export["items"], export["members"], export["max_rating"]
    values = np.empty((len(members), len(items)), np.int32)
    for i, member in enumerate(members):
        if len(row := member["ratings"]) != len(items):
            raise InputError(f"members[{i}].ratings has {len(row)} entries for {len(items)} items.")
        _check_ratings(row, top, f"members[{i}].ratings")
        values[i] = [-1 if rating is None else rating for rating in row]
    return Ratings(
        members=[member["name"] for member in members],
        items=[item["name"] for item in items],
        values=values.clip(0),
        rated=values >= 0,
    )


def _check_ratings(row: list[Any], top: int, place: str) -> None:
    for j, rating in enumerate(row):
        if rating is not None and not (type(rating) is int and 0 <= rating <= top):
            raise InputError(
                f"{place}[{j}] must be null or a whole number from 0 to {top}, "
                f"not {_shown(rating)}."
            )


def _settings(export: Export) -> Settings:
    columns = {item["id"]: column for column, item in enumerate(export["items"])}
    pins = {field: export.get(field, []) for field in ("include", "exclude")}
    for field, ids in pins.items():
        if unknown := set(ids) - columns.keys():
            raise InputError(f"{field} has the id {min(unknown)}, which no item has.")
    _check_distinct([*pins["include"], *pins["exclude"]], "include and exclude have the id")
    least, most = max(1, len(pins["include"])), len(columns) - len(pins["exclude"])
    if not least <= export["k"] <= most:
        raise InputError(f"k is {export['k']}, but the items allow only {least} to {most}.")
    _check_rule(export["rule"], "rule")
    return Settings(
        title=export["title"],
        k=export["k"],
        rule=export["rule"],
        seed=export["seed"],
        include=tuple(sorted(columns[item] for item in pins["include"])),
        exclude=tuple(sorted(columns[item] for item in pins["exclude"])),
    )


def _check_rule(rule: str, field: str) -> None:
    if rule not in RULES:
        raise InputError(f"{field} must be one of {', '.join(RULES)}, not {quote(rule)}.")


def _check_result(result: dict[str, Any], ratings: Ratings) -> None:
    """That it speaks of this poll's items and members. `verify` tells whether it is right."""
    for rule in (result["rule"], *result["rules"], *filter(None, [result["suggested_rule"]])):
        _check_rule(rule, "Each rule in result")
    if [member["name"] for member in result["members"]] != ratings.members:
        raise InputError("result.members must name the poll's members, in the same order.")
    _check_distinct(result["selected"], "result.selected has")
    named = {*result["selected"], *result["order"]}
    for other in filter(None, [*result["rules"].values(), result["tie"]]):
        named.update(other["added"], other["dropped"])
    for swap in filter(None, (member["swap"] for member in result["members"])):
        named.update([swap["add"], swap["drop"]])
    if unknown := named - set(ratings.items):
        raise InputError(f"result names {quote(min(unknown))}, which is not one of the items.")
