"""Middleware that applies the guards of `routes.py`, and answers 429 to a request past a limit."""

from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import ngettext

from fairvote.security.resend_form import resend_context

from . import creation_key
from .limiter import Throttled
from .rates import GUESS, GUESS_AT_USERNAME, GUESS_FROM_ADDRESS, RESULT
from .routes import charge, charge_admin_action, guard_for


class GuardMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        match = request.resolver_match
        assert match
        try:
            if guard := guard_for(request.method, match.route, match.view_name):
                if guard.needs_key and (refusal := creation_key.refusal(request)):
                    return refusal
                charge(request, guard.limit)
            elif match.view_name == "admin:polls_poll_changelist":
                charge_admin_action(request)
        except Throttled as throttled:
            return too_many(request, throttled)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return too_many(request, error) if isinstance(error, Throttled) else None


def too_many(request: HttpRequest, throttled: Throttled) -> HttpResponse:
    limit, seconds, status = throttled.limit, throttled.seconds, HTTPStatus.TOO_MANY_REQUESTS
    detail = f"{limit.reason} {_when(seconds)}"
    if request.path.startswith("/api/"):
        response: HttpResponse = JsonResponse({"detail": detail}, status=status)
    else:
        is_guess = limit in (GUESS, GUESS_AT_USERNAME, GUESS_FROM_ADDRESS)
        context = {
            **resend_context(request),
            "detail": detail,
            "seconds": seconds,
            "is_login": is_guess and "password" in request.POST,
        }
        template = "429.html#fragment" if "HX-Request" in request.headers else "429.html"
        response = render(request, template, context, status=status)
    if limit is RESULT:
        response["HX-Reswap"] = "none"  # The page keeps what it shows, and asks again by itself.
    response["Retry-After"] = seconds
    return response


def _when(seconds: int) -> str:
    if seconds < 120:
        message = ngettext(
            "Try again in %(count)d second.", "Try again in %(count)d seconds.", seconds
        )
        return message % {"count": seconds}
    minutes = -(-seconds // 60)
    message = ngettext("Try again in %(count)d minute.", "Try again in %(count)d minutes.", minutes)
    return message % {"count": minutes}
