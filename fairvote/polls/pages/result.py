"""The result page, and the page that stands in for it until there is a result."""

from http import HTTPStatus
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from fairvote.polls.models import Poll
from fairvote.polls.operations import Refused, read_result
from fairvote.polls.policy import Viewer
from fairvote.polls.presenters.member_card import Card
from fairvote.polls.presenters.participation import turnout
from fairvote.polls.presenters.progress import wait_for_result
from fairvote.polls.presenters.result import Outcome

# Longer lists go on pages of their own, so that the result stays short.
MOST_LEFT_OUT = 12
MEMBERS_A_PAGE = 20
PICKS_A_PAGE = 24
PREVIEW = 6


def result_page(request: HttpRequest, poll: Poll, viewer: Viewer) -> HttpResponse:
    """Render the result, or the waiting page."""
    outcome = outcome_for(poll, viewer)
    is_htmx = "HX-Request" in request.headers
    seen = request.GET.get("seen") if is_htmx else None  # The version that a live page shows.
    if outcome is None:
        if seen:
            return HttpResponseClientRefresh()
        context = {
            "poll": poll,
            "viewer": viewer,
            "member": viewer.member,
            **(vars(turnout(poll, viewer)) if poll.is_open else {}),
            "wait": wait_for_result(poll, viewer),
        }
        return render(request, "polls/waiting.html", context)
    if is_htmx and not (seen and poll.is_open):
        return HttpResponseClientRefresh()  # The wait is over, or the live poll has closed.
    if seen == outcome.version:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    left_out, table = outcome.left_out, table_context(outcome, outcome.cards)
    people = table["people"]
    context = {
        **result_context(poll, outcome),
        **table,
        "first_people": people[:PREVIEW] if people.has_next() else people,
        "left_out": left_out[:PREVIEW] if len(left_out) > MOST_LEFT_OUT else left_out,
    }
    return render(request, "polls/result.html#result" if seen else "polls/result.html", context)


def outcome_for(poll: Poll, viewer: Viewer) -> Outcome | None:
    """The poll's result as this viewer may see it, or None while there is none to show."""
    try:
        solved = read_result(poll)
    except Refused:
        return None
    return Outcome(poll, solved, viewer) if solved else None


def result_context(poll: Poll, outcome: Outcome) -> dict[str, Any]:
    """The context of every page about a result. Links are built from `role` and `token`."""
    return {
        "poll": poll,
        "viewer": outcome.viewer,
        "member": outcome.viewer.member,
        "role": outcome.viewer.role,
        "token": outcome.viewer.token_in(poll.group),
        "outcome": outcome,
        "report": outcome.report,
    }


def table_context(
    outcome: Outcome, cards: list[Card], page: str | None = None, picks_page: str | None = None
) -> dict[str, Any]:
    """One page of members by one page of picks. A long list starts with the least served."""
    if len(cards) > MEMBERS_A_PAGE:
        cards = sorted(cards, key=lambda card: (card.shares["indifferent"], card.mark))
    people = Paginator(cards, MEMBERS_A_PAGE).get_page(page)
    picks = Paginator(outcome.picks, PICKS_A_PAGE).get_page(picks_page)
    rows = [(card, [card.rating(pick) for pick in picks]) for card in people]
    return {"people": people, "table_picks": picks, "table_rows": rows}
