"""The pages behind a member's personal link."""

from http import HTTPStatus

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from fairvote.polls.models import Member, Poll
from fairvote.polls.operations import Refused, finish_ballot, read_ballot, save_ratings

from .ballot import LONGEST_WITHOUT_SEARCH, BallotForm, Search, ballot_rows, choices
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
    posted = request.POST if request.method == "POST" else None
    if posted is None and not poll.is_open:
        return redirect("member-result", token, poll_id)
    form = BallotForm(poll, posted)
    search = Search.read(request.GET if posted is None else posted)
    if form.is_valid():
        try:
            if "stay" in form.data:  # Without JavaScript, "Save" and the search both post the form.
                save_ratings(poll, member, form.changes())
                messages.success(request, _("Your ratings are saved."))
                return redirect(request.path + search.query_string)
            finish_ballot(poll, member, form.changes())
        except Refused as refusal:
            messages.error(request, str(refusal))
        except ValidationError as error:
            form.add_error(None, error.messages)
        if not form.errors:
            return redirect("member-result", token, poll_id)
    return _ballot_page(request, poll, member, form, search)


def _ballot_page(
    request: HttpRequest, poll: Poll, member: Member, form: BallotForm, search: Search
) -> HttpResponse:
    saved = read_ballot(poll, member)
    rows = ballot_rows(poll, saved, form, search)
    context = {
        "poll": poll,
        "member": member,
        "form": form,
        "rows": rows,
        "choices": choices(poll),
        "search": search if len(rows) > LONGEST_WITHOUT_SEARCH or search.query_string else None,
        "shown": sum(row.shown for row in rows),
        "rated": len(saved),
        "total": len(rows),
    }
    status = HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else HTTPStatus.OK
    return render(request, "polls/ballot.html", context, status=status)


@require_POST
def autosave(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    form = BallotForm(poll, request.POST)
    context = {"poll": poll, "member": member, "form": form}
    if form.is_valid():
        try:
            save_ratings(poll, member, form.changes())
        except Refused:
            return render(request, "polls/ballot.html#closed", context, status=HTTPStatus.CONFLICT)
        except ValidationError as error:
            form.add_error(None, error.messages)
    if form.errors:
        status = HTTPStatus.UNPROCESSABLE_ENTITY
        return render(request, "polls/ballot.html#invalid", context, status=status)
    progress = {"rated": len(read_ballot(poll, member)), "total": poll.goods.count(), "saved": True}
    return render(request, "polls/ballot.html#progress", {**context, **progress})


@require_safe
def result(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    return result_page(request, poll, reader=member)
