"""The parts of the OpenAPI schema that drf-spectacular cannot work out from the views."""

import json
import re
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from allocation.formats import export_schema
from allocation.formats.export.json_checks import load_schema
from fairvote.throttle.routes import guard_for

from .fields import Body
from .requests import ItemOrName
from .routes import ref

Part = dict[str, Any]

TEXTS = {"type": "array", "items": {"type": "string"}}
ERROR = {
    "description": "A `detail`, or a list of messages for each field at fault.",
    "type": "object",
    "minProperties": 1,
    "properties": {
        "detail": {"type": "string"},
        "choices": {"description": "Ways to read a file.", "type": "array", "items": ref("Choice")},
    },
    "additionalProperties": TEXTS,
}
TOO_MANY = {
    "description": "Past a rate limit. Nothing was done.",
    "headers": {
        "Retry-After": {
            "description": "Seconds to wait.",
            "required": True,
            "schema": {"type": "integer", "minimum": 1},
        }
    },
}
NO_KEY = "This server has a creation key, and it was not sent as the token."
POLL_STATE = {
    "live": {"description": "The poll is still open.", "type": "boolean"},
    "rule_changed_late": {"type": "boolean"},
    "pinned": TEXTS,
    "vetoed": TEXTS,
    "renamed": {
        "description": "The items that were rated under other names.",
        "type": "array",
        "items": {
            "type": "object",
            "required": ["name", "from"],
            "properties": {"name": {"type": "string"}, "from": TEXTS},
        },
    },
    "entered_by_organizer": {"description": "How many ballots.", "type": "integer"},
    "ratings_deleted": {"type": "boolean"},
    "counts_hidden": {
        "description": "Other lists have null for counts: the group is small, or ballots secret.",
        "type": "boolean",
    },
}
ABOUT_A_FILE = {
    "notes": {"type": "array", "items": ref("Note")},
    "stored_result": {
        "description": "How an export's own result compares, unless a setting was changed.",
        "type": ["object", "null"],
        "required": ["outcome", "text"],
        "properties": {"outcome": {"type": "string"}, "text": {"type": "string"}},
    },
}


class Bearer(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "fairvote.polls.api.access.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> Part:
        whose = "The organizer's or a member's, or the creation key of a server that has one."
        return {"type": "http", "scheme": "bearer", "description": whose}


class Schema(AutoSchema):
    def get_tags(self) -> list[str]:
        return [type(self.view).__module__.rpartition(".")[2]]

    def get_operation(self, path: str, path_regex: str, *more: Any) -> Part | None:
        """Add the 429 and 401 of the route's guard, which answers before the view is reached."""
        operation = super().get_operation(path, path_regex, *more)
        if operation and (guard := guard_for(self.method, path_regex)):
            content = {"application/json": {"schema": ref("Error")}}
            operation["responses"]["429"] = {**TOO_MANY, "content": content}
            if guard.needs_key:
                operation["security"] = [{}, {Bearer.name: []}]
                operation["responses"]["401"] = {"description": NO_KEY, "content": content}
        return operation

    def _get_request_for_media_type(self, serializer: Any, direction: Any = "request") -> Any:
        # drf-spectacular would make every field of a PATCH optional. Ours say which are required.
        if serializer is None or isinstance(serializer, dict):
            return serializer, True
        component = self.resolve_serializer(serializer, direction)
        return component.ref, bool(component.schema.get("required"))

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)  # type: ignore[no-untyped-call]
        if isinstance(serializer, Body):
            schema["additionalProperties"] = False
        if isinstance(serializer, ItemOrName):
            return {"oneOf": [schema["properties"]["name"], schema]}
        return schema


def add_components(result: Part, **context: Any) -> Part:
    parts = _export_components()
    result_fields = parts["ExportResult"]["properties"]
    hidden = [  # What `fairvote.polls.presenters.result_privacy` may turn into null.
        (parts["ExportOtherList"], ["gainers", "losers", "counts", "spent"]),
        (parts["ExportCounts"], list(parts["ExportCounts"]["properties"])),
        (parts["ExportCore"], ["members"]),
        (parts["ExportShares"], ["say"]),
        (result_fields["unrepresented"], ["members"]),
        (result_fields["history"], ["overdue"]),
    ]
    for part, fields in hidden:
        for field in fields:
            part["properties"][field] = {"anyOf": [part["properties"][field], {"type": "null"}]}
    solution = {**parts["ExportResult"], "type": "object", "description": "Picks and explanations."}
    result["components"]["schemas"] |= {
        **parts,
        "GroupExport": _group_export(),
        "Error": ERROR,
        "Solution": solution,
        "FileSolution": _with(solution, ABOUT_A_FILE),
        "Result": _with(solution, POLL_STATE),
    }
    return result


def _group_export() -> Part:
    schema = load_schema("group")
    del schema["$schema"]
    schema["properties"]["polls"]["items"]["properties"]["export"] = ref("Export")
    return schema


def _with(schema: Part, more: Part) -> Part:
    required = [*schema["required"], *more]
    return {**schema, "required": required, "properties": schema["properties"] | more}


def _export_components() -> dict[str, Part]:
    """The export's schema as `Export`, and each of its definitions as one such as `ExportItem`."""

    def component(definition: str) -> str:
        return f"Export{definition[:1].upper()}{definition[1:]}"

    text = re.sub(
        r'"#(?:/\$defs/(\w+)|(?=/))',
        lambda found: f'"#/components/schemas/{component(found[1] or "")}',
        json.dumps(export_schema()),
    )
    export = json.loads(text)
    del export["$schema"]
    definitions = export.pop("$defs")
    return {"Export": export, **{component(name): each for name, each in definitions.items()}}
