"""The result page, and the page that stands in for it until there is a result."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from allocation.rules import RULES
from fairvote.polls.models import Member, Poll
from fairvote.polls.operations import read_ballot
from fairvote.polls.outcome import Outcome


def result_page(request: HttpRequest, poll: Poll, *, reader: Member | None) -> HttpResponse:
    """A `reader` of None is the organizer."""
    context = {"poll": poll, "member": reader}
    if poll.result is None or not poll.result.is_ready:
        rated = len(read_ballot(poll, reader)) if reader else None
        return render(request, "polls/waiting.html", {**context, "rated": rated})
    if "HX-Request" in request.headers:  # The waiting page, asking whether the wait is over.
        return HttpResponseClientRefresh()
    outcome = Outcome(poll.result, reader=reader)
    rule = RULES[outcome.report["rule"]]
    return render(request, "polls/result.html", {**context, "outcome": outcome, "rule": rule})
