"""The pages behind a member's personal link."""

from http import HTTPStatus

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from fairvote.polls.models import Member, Poll
from fairvote.polls.operations import Refused, finish_ballot, read_ballot, save_ratings

from .forms import BallotForm
from .result import result_page


def poll_for_member(token: str, poll_id: int) -> tuple[Poll, Member]:
    member = get_object_or_404(Member, token=token)
    return get_object_or_404(Poll, pk=poll_id, group=member.group_id), member


@require_safe
def personal(request: HttpRequest, token: str) -> HttpResponse:
    poll = Poll.objects.filter(group__members__token=token).last()
    if poll is None:
        raise Http404
    return redirect("ballot", token, poll.pk)


@require_http_methods(["GET", "HEAD", "POST"])
def ballot(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    to_result = redirect("member-result", token, poll_id)
    if request.method != "POST" and not poll.is_open:
        return to_result
    saved = read_ballot(poll, member)
    form = BallotForm(poll, saved, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            finish_ballot(poll, member, form.changes())
        except Refused as refusal:
            messages.error(request, str(refusal))
        return to_result
    status = HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else HTTPStatus.OK
    context = {"poll": poll, "member": member, "form": form, "rated": len(saved)}
    return render(request, "polls/ballot.html", context, status=status)


@require_POST
def autosave(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    form = BallotForm(poll, {}, request.POST)
    context = {"poll": poll, "member": member, "form": form}
    if not form.is_valid():
        status = HTTPStatus.UNPROCESSABLE_ENTITY
        return render(request, "polls/ballot.html#invalid", context, status=status)
    try:
        save_ratings(poll, member, form.changes())
    except Refused:
        return render(request, "polls/ballot.html#closed", context, status=HTTPStatus.CONFLICT)
    progress = {"rated": len(read_ballot(poll, member)), "just_saved": True}
    return render(request, "polls/ballot.html#progress", {**context, **progress})


@require_safe
def result(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    return result_page(request, poll, reader=member)
