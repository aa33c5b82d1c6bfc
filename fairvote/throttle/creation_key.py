"""A server with a creation key starts new groups and accounts only for those who know it."""

from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from fairvote.security.proxy import client_address
from fairvote.security.resend_form import resend_context
from fairvote.security.signed_cookies import Pass

from .limiter import Meter
from .rates import GUESS_FROM_ADDRESS

CREATOR = Pass("creator")


def lacks_key(request: HttpRequest) -> bool:
    """Whether this browser has yet to give the key. An account may predate it, so is no proof."""
    key = settings.CREATION_KEY
    return bool(key) and not CREATOR.is_held(request, key) and not request.user.is_superuser


def context(request: HttpRequest) -> dict[str, Any]:
    """A context processor. Its value is a function, so only templates that use it pay for it."""
    return {"lacks_creation_key": lambda: lacks_key(request)}


def refusal(request: HttpRequest) -> HttpResponse | None:
    """None if the request may go on. Raises `Throttled` after too many wrong keys."""
    if not settings.CREATION_KEY:
        return None
    return _in_api(request) if request.path.startswith("/api/") else _on_page(request)


def _in_api(request: HttpRequest) -> HttpResponse | None:
    """Cookies count for nothing here, because the API has no CSRF check."""
    scheme, _space, key = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer" and _is_right(request, key):
        return None
    detail = _("This server needs its creation key, as 'Authorization: Bearer KEY'.")
    headers = {"WWW-Authenticate": "Bearer"}
    return JsonResponse({"detail": detail}, status=HTTPStatus.UNAUTHORIZED, headers=headers)


def _on_page(request: HttpRequest) -> HttpResponse | None:
    assert request.resolver_match
    # For a user who is logged in, the organizers form makes no account: it adds a group to theirs.
    makes_nothing = request.resolver_match.url_name == "organizers" and request.user.is_active
    if makes_nothing or not lacks_key(request):
        return None
    key = request.POST.get("creation_key", "")
    if _is_right(request, key):
        CREATOR.give(request, settings.CREATION_KEY)
        return None
    context = {**resend_context(request), "asks_for_key": True, "is_wrong": bool(key)}
    return render(request, "creation_key.html", context, status=HTTPStatus.FORBIDDEN)


def _is_right(request: HttpRequest, key: str) -> bool:
    if not key.strip():
        return False
    guesses = Meter(GUESS_FROM_ADDRESS, (client_address(request),))
    guesses.spend()
    if is_right := constant_time_compare(key.strip(), settings.CREATION_KEY):
        guesses.refund()
    return is_right
