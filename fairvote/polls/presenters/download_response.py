"""Downloads: which are offered, and the response with an export or a viewer's table of ratings."""

from contextlib import suppress

from django.http import HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from allocation.formats import Ratings, read_round
from allocation.formats.registry import writers
from allocation.report_types import Report
from fairvote.languages.wording import ACTIVE
from fairvote.polls.models import Group, Poll
from fairvote.polls.operations import (
    Refused,
    check_organizer_may_open,
    export_group,
    export_poll,
    read_result,
    settle,
)
from fairvote.polls.policy import Viewer, sees_ratings
from fairvote.polls.snapshot import take_snapshot

from .result import Outcome


def downloads(poll: Poll, viewer: Viewer) -> list[tuple[str, str]]:
    """The label and the address of each file that the viewer can have."""
    place = [viewer.token_in(poll.group), poll.pk]
    tables = writers().items() if viewer.member or sees_ratings(viewer, poll) else ()
    offered = [(_(writer.button), f"{viewer.role}-{end}") for end, writer in tables]
    offered += [(_("Download as JSON"), "export")] if viewer.is_organizer else []
    return [(label, reverse(page, args=place)) for label, page in offered]


def file_stem(named: Poll | Group) -> str:
    return slugify(str(named))[:60] or named._meta.model_name or ""


def export_response(whole: Poll | Group) -> JsonResponse:
    export = export_group(whole) if isinstance(whole, Group) else export_poll(whole)
    headers = _saved(whole, "json")
    return JsonResponse(export, json_dumps_params={"ensure_ascii": False}, headers=headers)


def table_response(poll: Poll, extension: str, viewer: Viewer) -> HttpResponse:
    """A workbook holds a closed poll's result too."""
    writer = writers()[extension]
    content = writer.write_in(ACTIVE, *_visible(poll, viewer))
    return HttpResponse(content, content_type=writer.media_type, headers=_saved(poll, extension))


def _saved(named: Poll | Group, extension: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{file_stem(named)}.{extension}"'}


def _visible(poll: Poll, viewer: Viewer) -> tuple[Ratings, Report | None]:
    """The ratings and the report. Until there is a result, a member gets only their own ratings."""
    if viewer.is_organizer:
        check_organizer_may_open(poll)
    settle(poll)
    outcome = None
    if not poll.is_open or (viewer.member and sees_ratings(viewer, poll)):
        with suppress(Refused):
            solved = read_result(poll)
            outcome = solved and Outcome(poll, solved, viewer)
    snapshot = poll.result.snapshot if poll.result else take_snapshot(poll)
    members = snapshot["members"]
    if not (viewer.is_organizer or (outcome and outcome.shows_everyone)):
        members = [member for member in members if viewer.is_member(member["id"])]
    ratings = read_round({**snapshot, "members": members, "is_nominating": poll.is_nominating})[0]
    return ratings, outcome.report if outcome and not poll.is_open else None
