"""A poll's ratings for a spreadsheet. A member and the organizer each use their own link."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from fairvote.polls.presenters.download_response import table_response

from .form_page import refusal_shown
from .link_tokens import poll_for_viewer


@require_safe
def table(request: HttpRequest, token: str, poll_id: int, role: str, suffix: str) -> HttpResponse:
    poll, viewer = poll_for_viewer(role, token, poll_id)
    with refusal_shown(request):
        return table_response(poll, suffix, viewer)
    return redirect(f"{role}-result" if viewer.member else "organize", token, poll_id)
