"""A poll's ratings for a spreadsheet. A member and the organizer each use their own link."""

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from fairvote.polls.presenters.download_response import table_response

from .link_tokens import poll_for_member, poll_for_organizer


@require_safe
def table(request: HttpRequest, token: str, poll_id: int, role: str, suffix: str) -> HttpResponse:
    if role == "organizer":
        return table_response(poll_for_organizer(token, poll_id), suffix, reader=None)
    poll, member = poll_for_member(token, poll_id)
    return table_response(poll, suffix, reader=member)
