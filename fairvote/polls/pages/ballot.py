"""The ballot page: a member's own, or with a `member_id` one that the organizer fills in."""

from functools import lru_cache
from hashlib import sha256
from http import HTTPStatus

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fairvote.polls.forms.ballot import (
    LONGEST_WITHOUT_SEARCH,
    BallotForm,
    Search,
    ballot_rows,
    list_mark,
)
from fairvote.polls.models import Good, Seat
from fairvote.polls.operations import Refused, finish_ballot, read_ballot, save_ratings, settle
from fairvote.polls.operations.ballots import Changes, Saved
from fairvote.polls.presenters.season import say_before_rating
from fairvote.throttle.limiter import now_ms

from .form_page import done, form_page, posted, show_form
from .link_tokens import rater_for, seat_for
from .nominate import nomination_page
from .this_device import remembers_link


@form_page
@remembers_link
def ballot(
    request: HttpRequest, token: str, poll_id: int, member_id: int | None = None
) -> HttpResponse:
    seat, by_organizer = seat_for(token, poll_id, member_id), member_id is not None
    poll, member, data = seat.poll, seat.member, posted(request)
    onward = _onward(seat, by_organizer=by_organizer)
    if data is None and not poll.is_open:
        return redirect(onward)
    if poll.is_nominating:
        settle(poll)
    if poll.phase == "nominating":
        return (
            redirect(poll.organizer_url) if by_organizer else nomination_page(request, poll, member)
        )
    form = BallotForm(poll, data)
    search = Search.read(request.GET if data is None else data)
    if form.is_valid():
        _warn_of_withdrawn(request, seat, form)
        try:
            if "stay" in form.data:  # Without JavaScript, "Save" and the search both post the form.
                save_ratings(poll, member, form.changes(), by_organizer=by_organizer)
                saved = (
                    _("The ratings are saved.") if by_organizer else _("Your ratings are saved.")
                )
                return done(request, saved, request.path + search.query_string)
            finish_ballot(poll, member, form.changes(), by_organizer=by_organizer)
        except Refused as refusal:
            messages.error(request, " ".join([_("Not saved."), str(refusal)]))
        except ValidationError as error:
            form.add_error(None, error.messages)
        if not form.errors:
            return redirect(onward)
    return _ballot_page(request, seat, form, search, by_organizer=by_organizer)


def _warn_of_withdrawn(request: HttpRequest, seat: Seat, form: BallotForm) -> None:
    changes = form.changes()
    for good in seat.poll.goods.filter(status=Good.Status.WITHDRAWN):
        if good.pk in changes:
            message = _("“%(name)s” has been withdrawn, so its rating does not count.")
            messages.warning(request, message % {"name": good})


def _ballot_page(
    request: HttpRequest, seat: Seat, form: BallotForm, search: Search, *, by_organizer: bool
) -> HttpResponse:
    saved = read_ballot(seat.poll, seat.member)
    rows = ballot_rows(seat, saved, form, search)
    return show_form(
        request,
        "polls/ballot.html",
        form,
        poll=seat.poll,
        member=seat.member,
        seat=seat,
        by_organizer=by_organizer,
        rows=rows,
        search=search if len(rows) > LONGEST_WITHOUT_SEARCH or search.query_string else None,
        shown=sum(row.shown for row in rows),
        new=sum(row.is_new for row in rows),
        as_loaded=form.shown(saved),
        listed=list_mark(row.good.pk for row in rows),
        now=now_ms(),
        # It names the taps that the browser keeps, and must not give the link away.
        link_digest=sha256(request.path.encode()).hexdigest()[:16],
        rated=len(saved),
        total=len(rows),
        standing=None if by_organizer else say_before_rating(seat.poll, seat.member),
    )


@require_POST
def autosave(
    request: HttpRequest, token: str, poll_id: int, member_id: int | None = None
) -> HttpResponse:
    poll, member = rater_for(token, poll_id, member_id)
    by_organizer = member_id is not None
    form = BallotForm(poll, request.POST)
    if form.is_valid():
        changes = form.changes()
        try:
            saved = save_ratings(
                poll,
                member,
                changes,
                by_organizer=by_organizer,
                tapped_at=form.tapped_at(),
                token=None if by_organizer else token,
            )
            return HttpResponse(_progress(saved, changes, request.POST.get("listed")))
        except Refused:
            pass
        except ValidationError as error:
            form.add_error(None, error.messages)
    seat = seat_for(token, poll_id, member_id)  # A link that no longer works gets its 404 here.
    if form.errors:
        return show_form(request, "polls/ballot.html#invalid", form)
    context = {"onward": _onward(seat, by_organizer=by_organizer)}
    return render(request, "polls/ballot.html#closed", context, status=HTTPStatus.CONFLICT)


def _progress(saved: Saved, changes: Changes, listed: str | None) -> str:
    ids = {pk for pk, item in saved.items.items() if not item.is_withdrawn}
    counted = ids & changes.keys()
    newer = [pk for pk in counted if saved.ratings.get(pk) != changes[pk]]
    list_changed = listed not in (None, list_mark(ids))
    return _rendered_progress(
        get_language(),
        rated=len(saved.ratings),
        total=len(ids),
        saved=not changes or len(counted) > len(newer),
        newer=" ".join(f"{pk}:{saved.ratings.get(pk, '')}" for pk in newer),
        list_changed=list_changed,
        withdrawn=" ".join(map(str, sorted(saved.items.keys() - ids))) if list_changed else "",
    )


@lru_cache(maxsize=1000)
def _rendered_progress(language: str, **progress: object) -> str:
    """A whole room gets the same few answers, and rendering one would be a tenth of a save.

    Without its indentation, an answer is too short to be compressed.
    """
    return " ".join(render_to_string("polls/ballot.html#progress", progress).split())


def _onward(seat: Seat, *, by_organizer: bool) -> str:
    if by_organizer:
        return f"{seat.poll.organizer_url}#answers"
    return reverse("member-result", args=[seat.member.token, seat.poll_id])
