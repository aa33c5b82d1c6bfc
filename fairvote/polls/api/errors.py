"""The API's errors: every kind of bad request becomes JSON with a 4xx status.

An error holds a `detail`, or else a list of messages for each field at fault.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, SuspiciousOperation, ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from fairvote.health_and_errors import why_refused
from fairvote.languages.wording import grouped
from fairvote.polls.operations import Busy, Refused
from fairvote.polls.validation import PROBLEMS_SHOWN_PER_FIELD

from .responses import Choice


class TooLarge(exceptions.APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE

    def __init__(self, limit: int | None) -> None:
        super().__init__(_("The body is over %(limit)s bytes.") % {"limit": grouped(limit or 0)})


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, ValidationError):
        body = _by_field(error.message_dict)
        if choices := getattr(error, "choices", ()):
            body["choices"] = Choice(choices, many=True).data
        return Response(body, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, exceptions.ValidationError):
        return Response(_by_field(error.detail), status.HTTP_400_BAD_REQUEST)
    if isinstance(error, Refused):
        return Response({"detail": str(error)}, status.HTTP_409_CONFLICT)
    if isinstance(error, Busy):
        error = exceptions.Throttled(wait=60, detail=str(error))
    elif isinstance(error, RequestDataTooBig):
        error = TooLarge(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
    elif isinstance(error, SuspiciousOperation):
        error = exceptions.ParseError(why_refused(error))
    return exception_handler(error, context)


def _by_field(problems: Any) -> dict[str, Any]:
    if "non_field_errors" in problems:
        return {"detail": _("The body must be a JSON object.")}
    return {
        # Bracket an unknown field named "detail" or "choices", since errors use those keys too.
        f"[{field}]" if field in ("detail", "choices") else _encodable(field): [
            _encodable(message) for message in islice(_flat(each), PROBLEMS_SHOWN_PER_FIELD)
        ]
        for field, each in problems.items()
    }


def _flat(problems: Any, place: str = "") -> Iterator[str]:
    """A problem inside a field starts with its place, as in `[2].name: …`."""
    if isinstance(problems, dict):
        for key, inner in problems.items():
            step = f".{key[:40]}" if isinstance(key, str) and place else f"[{str(key)[:40]}]"
            yield from _flat(inner, place + step)
    elif isinstance(problems, list):
        for inner in problems:
            yield from _flat(inner, place)
    else:
        yield f"{place}: {problems}" if place else str(problems)


def _encodable(text: str) -> str:
    """A message may quote half of a Unicode character, which UTF-8 cannot hold."""
    return text.encode(errors="backslashreplace").decode()
