"""Polls from files: an export, or a table of ratings."""

import re
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ParseError
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.formats import Limits, Note, Reading
from allocation.formats.registry import accepted
from fairvote.languages.wording import translated
from fairvote.polls import operations
from fairvote.polls.api import requests, responses
from fairvote.polls.api.fields import Body, ListOf, Money, Text, name
from fairvote.polls.api.parsers import ExportParser, FileParser
from fairvote.polls.api.routes import ANYONE, OpenView, answer, answer_pending, ref, route
from fairvote.polls.kinds import BUDGET
from fairvote.polls.limits import MAX_ITEMS, MAX_OPTIONS, POLL_FILE
from fairvote.polls.operations import Order, Restored, Ticket
from fairvote.polls.presenters.progress import wait_for_import
from fairvote.tokens import TOKEN_PATTERN

CREATED = {201: responses.Created, 202: responses.PendingImport}


@extend_schema_field(OpenApiTypes.BINARY)
class Content(serializers.FileField):
    pass


class File(Body):
    file = Content(help_text=f"{accepted()}. Repeat this field to send several.")
    options = ListOf(
        child=Text(max_length=500),
        max_length=MAX_OPTIONS,
        required=False,
        help_text="How to read it, each as in `repeats=last`. An error offers them as `choices`.",
    )
    kind = requests.kind()
    budget = Money(as_text=True, required=False, help_text="A table needs a row or column Cost.")

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        return super().read(request) | {"file": request.FILES.getlist("file")}


class FileForPoll(File):
    title = name()
    k = serializers.IntegerField(min_value=1, max_value=MAX_ITEMS, required=False)
    rule = requests.rule()
    ratings_public = serializers.BooleanField(required=False)


def take_file(body: dict[str, Any], limits: Limits = POLL_FILE) -> Reading:
    """Removes the file and its options from `body`, and reads it."""
    content, order = _take_order(body)
    return operations.read_upload(content, order.name, order.options, limits, kind=order.kind)


def _take_order(body: dict[str, Any]) -> tuple[bytes, Order]:
    files, options = body.pop("file"), body.pop("options", ())
    kind = body.get("kind", BUDGET.name if "budget" in body else None)
    content, file_name = operations.as_one_file([(file.name, file.read()) for file in files])
    return content, Order(file_name, list(options), kind, body)


def _answer(request: Request, made: Restored | Ticket, status: int = 201) -> Response:
    waits = request.method == "POST" and "respond-async" not in request.headers.get("Prefer", "")
    if isinstance(made, Ticket) and waits:
        made = operations.await_import(made)
    if not isinstance(made, Ticket):
        return answer(request, responses.Created, made, status)
    pending = {
        "detail": _("This is being imported. Read `url` in a second."),
        "progress": wait_for_import(made.job),
        "url": reverse("api:long-import", args=[made.token]),
    }
    return answer_pending(request, responses.PendingImport, pending)


class Import(OpenView):
    parser_classes = (ExportParser,)

    @route(
        "import_poll",
        ANYONE,
        "Restore an export, with new tokens",
        CREATED,
        {"application/json": {"oneOf": [ref("Export"), ref("GroupExport")]}},
        errors=(409,),
    )
    def post(self, request: Request) -> Response:
        """Its results are solved again. One that does not follow from its ratings is refused.

        For a whole group, the answer is about its newest poll. With the header
        `Prefer: respond-async`, a large export answers 202 at once.
        """
        content: Any = request.data
        content, order = content or b"", Order("export.json")
        try:
            reading = None if operations.is_large_export(content) else order.read(content)
        except operations.Unreadable as error:
            raise ParseError(error.messages[0]) from None
        made = operations.import_export(content, order, reading)
        if isinstance(made, Restored):
            operations.let_invitations_rate(made.poll.group)
        return _answer(request, made)


class LongImport(OpenView):
    @route(
        "collect_import",
        ANYONE,
        "Collect the poll of a large file",
        {200: responses.Created, 202: responses.PendingImport},
        errors=(404, 409),
    )
    def get(self, request: Request, ticket: str) -> Response:
        """It is kept for an hour. 400 if the file was refused, and 409 if the import failed."""
        made = operations.collect_import(ticket) if re.fullmatch(TOKEN_PATTERN, ticket) else None
        if made is None:
            raise NotFound(_("There is no such import. Its answer is kept for an hour."))
        return _answer(request, made, 200)


class Preview(OpenView):
    parser_classes = (FileParser,)

    @route("preview_upload", ANYONE, "See how a file is read", {200: responses.Preview}, File)
    def post(self, request: Request) -> Response:
        """Nothing is created."""
        reading = take_file(File.read(request))
        table = operations.fit_table(reading)
        understood = {
            "format": reading.format,
            "shape": reading.shape,
            "columns": reading.overview.columns if reading.overview else {},
            "rows": reading.overview.rows if reading.overview else {},
            "title": reading.settings.title,
            "members": table.members,
            "items": table.items,
            "rated": table.rated,
            "max_rating": table.top_rating,
            "rating_step": table.rating_step,
            "budget": table.budget,
            "notes": [*reading.notes, *map(Note, table.notes)],
        }
        return answer(request, responses.Preview, understood)


class Upload(OpenView):
    parser_classes = (FileParser,)

    @route("upload_poll", ANYONE, "Create a poll from a file", CREATED, FileForPoll, errors=(409,))
    def post(self, request: Request) -> Response:
        """The poll is open, and holds the file's ratings.

        Without `k`, a Pabulib file keeps its budget. With the header `Prefer: respond-async`, a
        file of many ratings answers 202 at once.
        """
        content, order = _take_order(FileForPoll.read(request))
        if operations.is_large_export(content) or (reading := order.read(content)).export:
            raise ValidationError({"file": _("This is an export. Send it to polls/import/.")})
        table = operations.fit_table(reading)
        notes = [*(translated(note.text) for note in reading.notes), *table.notes]
        made = operations.import_table(content, order, table)
        return _answer(request, made if isinstance(made, Ticket) else replace(made, notes=notes))
