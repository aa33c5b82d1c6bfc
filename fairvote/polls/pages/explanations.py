"""The pages that a result links to. A member and the organizer reach each by their own link."""

import unicodedata
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from fairvote.polls.operations import Refused
from fairvote.polls.presenters.result import Outcome

from .link_tokens import poll_for_viewer
from .result import outcome_for, result_context, table_context

ITEMS_A_PAGE = 40

Context = dict[str, Any]


def about_a_result(template: str) -> Callable[[Callable[..., Context | None]], Any]:
    """Make a view out of a function that takes an outcome and returns context for `template`.

    Where there is no result, or the function gives None, the reader goes back to the result page.
    htmx gets the template's `fragment` alone.
    """

    def decorate(describe: Callable[..., Context | None]) -> Any:
        @require_safe
        @wraps(describe)
        def view(
            request: HttpRequest, role: str, token: str, poll_id: int, **more: int
        ) -> HttpResponse:
            poll, viewer = poll_for_viewer(role, token, poll_id)
            is_htmx = "HX-Request" in request.headers
            outcome = outcome_for(poll, viewer)
            if outcome is None or (context := describe(request, outcome, **more)) is None:
                back = redirect(f"{role}-result", token, poll_id)
                return HttpResponseClientRefresh() if is_htmx else back
            context |= result_context(poll, outcome)
            return render(request, f"{template}#fragment" if is_htmx else template, context)

        return view

    return decorate


@about_a_result("polls/why_not.html")
def why_not(request: HttpRequest, outcome: Outcome, item_id: int) -> Context | None:
    item = next((item for item in outcome.items if item.id == item_id), None)
    if item is None:
        raise Http404
    if not outcome.is_left_out(item):  # The result has changed since the link was made.
        return None
    try:
        return {"item": item, "answer": outcome.why_not(item)}
    except Refused as refusal:
        return {"item": item, "refusal": refusal}


@about_a_result("polls/left_out.html")
def left_out(request: HttpRequest, outcome: Outcome) -> Context:
    query = request.GET.get("q", "")
    found = [pair for pair in outcome.left_out if _matches(pair[0].label, query)]
    page = Paginator(found, ITEMS_A_PAGE).get_page(request.GET.get("page"))
    return {"query": query, "left_out": page}


@about_a_result("polls/everyone.html")
def everyone(request: HttpRequest, outcome: Outcome) -> Context | None:
    if not outcome.shows_everyone:
        return None
    query = request.GET.get("q", "")
    found = [card for card in outcome.cards if _matches(card.name, query)]
    table = table_context(outcome, found, request.GET.get("page"), request.GET.get("picks"))
    return {"query": query, **table}


@require_safe
def how_it_works(request: HttpRequest) -> HttpResponse:
    return render(request, "polls/how.html")


def _matches(name: str, query: str) -> bool:
    return _plain(query).strip() in _plain(name)


def _plain(text: str) -> str:
    """Drop case and accents, so that a search for "cafe" finds "Café"."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
