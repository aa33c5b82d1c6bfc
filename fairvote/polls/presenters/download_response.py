"""The response to a download: an export, or the ratings that one reader may see."""

from contextlib import suppress

from django.http import HttpResponse, JsonResponse
from django.utils.text import slugify

from allocation.formats import Ratings, read_round
from allocation.formats.registry import writers
from allocation.report_types import Report
from fairvote.languages.wording import ACTIVE
from fairvote.polls.models import Group, Member, Poll
from fairvote.polls.operations import (
    Refused,
    check_organizer_may_open,
    export_group,
    export_poll,
    read_result,
    settle,
)
from fairvote.polls.snapshot import take_snapshot

from .result import Outcome


def file_stem(named: Poll | Group) -> str:
    return slugify(str(named))[:60] or named._meta.model_name or ""


def export_response(whole: Poll | Group) -> JsonResponse:
    export = export_group(whole) if isinstance(whole, Group) else export_poll(whole)
    headers = _saved(whole, "json")
    return JsonResponse(export, json_dumps_params={"ensure_ascii": False}, headers=headers)


def table_response(poll: Poll, extension: str, *, reader: Member | None) -> HttpResponse:
    """A `reader` of None is the organizer. A workbook holds a closed poll's result too."""
    writer = writers()[extension]
    content = writer.write_in(ACTIVE, *_visible(poll, reader))
    return HttpResponse(content, content_type=writer.media_type, headers=_saved(poll, extension))


def _saved(named: Poll | Group, extension: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{file_stem(named)}.{extension}"'}


def _visible(poll: Poll, reader: Member | None) -> tuple[Ratings, Report | None]:
    """What `reader` may download. Until there is a result, a member gets only their own ratings."""
    if reader is None:
        check_organizer_may_open(poll)
    settle(poll)
    outcome = None
    if not poll.is_open or (reader and poll.shows_ratings_to(reader)):
        with suppress(Refused):
            solved = read_result(poll)
            outcome = solved and Outcome(poll, solved, reader=reader)
    snapshot = poll.result.snapshot if poll.result else take_snapshot(poll)
    members = snapshot["members"]
    if reader and not (outcome and outcome.sees_all):
        members = [member for member in members if member["id"] == reader.pk]
    ratings = read_round({**snapshot, "members": members, "is_nominating": poll.is_nominating})[0]
    return ratings, outcome.report if outcome and not poll.is_open else None
