"""Parse JSON strictly, and check it against one of our schemas, with errors in plain words."""

import json
import math
import re
from datetime import datetime
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import numpy as np

from allocation.errors import InputError
from allocation.formats.common.names import quote, shown
from allocation.formats.export.poll_to_instance import check_distinct
from allocation.messages import message

if TYPE_CHECKING:
    from jsonschema import ValidationError

Export = dict[str, Any]

TOO_DEEP = message("The JSON is nested too deeply.")
_TYPES = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "an object",
    "string": "text",
}


def load_schema(name: str) -> dict[str, Any]:
    path = files("allocation.formats") / f"{name}.schema.json"
    schema: dict[str, Any] = json.loads(path.read_bytes())
    return schema


def parse(text: str) -> Any:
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
        raise InputError(
            message(
                "Line %(line)s, column %(column)s is not valid JSON: %(reason)s.",
                line=error.lineno,
                column=error.colno,
                reason=error.msg.removesuffix(" at"),
            )
        ) from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except UnicodeEncodeError:
        raise InputError("The JSON holds half of a Unicode character.") from None
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None
    return parsed


def check_version(export: Any, name: str, newest: int, refusal: str) -> None:
    if not isinstance(export, dict) or export.get("format") != name:
        raise InputError(message(refusal, field=f'"format": "{name}"'))
    version = export.get("version")
    if type(version) is int and version > newest:
        raise InputError(
            message(
                "The export has version %(version)s, and this fairvote reads version "
                "%(other_version)s. Upgrade fairvote.",
                version=shown(version),
                other_version=newest,
            )
        )


def check_schema(export: Export, schema: dict[str, Any]) -> None:
    # This import is put off, since it takes longer than reading and solving most files.
    from jsonschema import Draft202012Validator

    try:
        for error in Draft202012Validator(schema).iter_errors(export):
            raise InputError(_explained(error))
    except RecursionError:
        raise InputError(TOO_DEEP) from None


def _explained(error: "ValidationError") -> str:
    """A short message for the error. The validator's own repeats the whole faulty value."""
    place = error.json_path.removeprefix("$").removeprefix(".")[:100] or message("The export")
    value: Any = error.instance
    wanted: Any = error.validator_value
    schema: Any = error.schema
    match str(error.validator):
        case "required":
            return f"{place} lacks the field {next(f for f in wanted if f not in value)}."
        case "additionalProperties":
            field = next(field for field in value if field not in schema["properties"])
            return message(
                "%(place)s has the unknown field %(text)s. A newer fairvote may read it.",
                place=place,
                text=quote(field),
            )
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


def check_joins(members: list[Export]) -> None:
    for member in members:
        if "joined_at" in member:
            check_time(member, "joined_at")


def check_time(export: Export, field: str) -> None:
    try:
        is_valid = export[field] is None or datetime.fromisoformat(export[field]).tzinfo is not None
    except ValueError:
        is_valid = False
    if not is_valid:
        raise InputError(
            f"{field} must be a time such as 2026-01-31T18:00:00+00:00, not {quote(export[field])}."
        )
