"""The organizer's pages that plan the picks and the rounds, and the group's calendar feed."""

from typing import Any

from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fairvote.languages.choice import offered
from fairvote.polls import operations
from fairvote.polls.forms.dates import MoveForm, RhythmForm, ScheduleForm
from fairvote.polls.models import Group, PickDate, Poll
from fairvote.polls.presenters.calendar_feed import calendar_feed
from fairvote.polls.presenters.download_response import file_stem
from fairvote.polls.rhythm import Rhythm
from fairvote.polls.time_zones import wall_clock

from .form_page import done, form_page, posted, problems_shown_in, show_form
from .group import group_page
from .link_tokens import group_for_organizer, poll_for_organizer


@form_page
def schedule(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    if not poll.takes_dates:
        return redirect(poll.organizer_url)
    operations.settle(poll)
    dates = list(poll.dates.select_related("good"))
    initial = _initial(poll.schedule, poll.time_zone)
    if coming := next((each for each in dates if not each.is_done), None):
        initial["first"] = wall_clock(coming.at, initial["time_zone"])
    form = ScheduleForm(posted(request), initial=initial)
    with problems_shown_in(form):
        if "clear" in request.POST:
            form = ScheduleForm({})
            operations.clear_schedule(poll)
            return done(request, _("The dates are removed."), request.path)
        if form.is_valid():
            operations.set_schedule(poll, **form.cleaned_data)
            return done(request, _("The dates are saved."), request.path)
    context: dict[str, Any] = {
        "poll": poll,
        "group": poll.group,
        "token": token,
        "back": poll.organizer_url,
    }
    if dates:
        context["following"] = next(Rhythm.from_json(poll.schedule).dates(dates[-1].at))
    return show_form(request, "polls/manage/schedule.html", form, dates=dates, **context)


@form_page
def date(request: HttpRequest, token: str, poll_id: int, item_id: int) -> HttpResponse:
    poll, back = poll_for_organizer(token, poll_id), reverse("schedule", args=[token, poll_id])
    if (own := poll.dates.select_related("good").filter(good=item_id).first()) is None:
        return redirect(back)
    initial = {"at": wall_clock(own.at, poll.schedule["time_zone"])}
    form = MoveForm(posted(request), initial=initial)
    if form.is_bound:
        form.full_clean()
        with problems_shown_in(form):
            if message := _change_date(request, poll, own, form):
                return done(request, message % {"name": own}, back)
    others = poll.dates.exclude(pk=own.pk).filter(is_done=False).select_related("good")
    context = {"poll": poll, "token": token, "back": back, "date": own, "others": others}
    return show_form(request, "polls/manage/date.html", form, **context)


def _change_date(request: HttpRequest, poll: Poll, own: PickDate, form: MoveForm) -> str:
    """Do what was asked and say so, or return nothing if the form has an error.

    Each button but "Move" carries the date's `sequence`, so that a second tap does nothing.
    """
    data = request.POST
    if data.get("sequence", str(own.sequence)) != str(own.sequence):
        return _("The date of “%(name)s” had just been changed. These are the dates now.")
    if "done" in data:
        operations.mark_done(poll, own.good_id, is_done=(is_done := data["done"] == "yes"))
        return _("“%(name)s” is done.") if is_done else _("“%(name)s” is no longer done.")
    if "skip" in data:
        operations.skip_date(poll, own.good_id, at=own.at)
        return _("That date is skipped. “%(name)s” and the picks after it have moved on.")
    if other := next((d for d in poll.dates.all() if str(d.good_id) == data.get("swap")), None):
        operations.swap_dates(poll, own.good_id, other.good_id)
    elif form.is_valid():
        operations.move_date(poll, own.good_id, form.cleaned_data["at"])
    else:
        return ""
    return _("“%(name)s” has its new date.")


@form_page
def rhythm(request: HttpRequest, token: str) -> HttpResponse:
    group = group_for_organizer(token)
    last = group.polls.latest("pk")
    initial = _initial(group.rhythm, last.time_zone)
    if last.schedule and not group.rhythm:
        initial = {name: last.schedule[name] for name in ("every", "time_zone")}
    if group.next_round_at:
        initial["first"] = wall_clock(group.next_round_at, initial["time_zone"])
    form = RhythmForm(
        posted(request), initial=initial | ({"days": group.round_days} if group.rhythm else {})
    )
    with problems_shown_in(form):
        if "stop" in request.POST:
            form = RhythmForm({})
            operations.stop_rhythm(group)
            return done(request, _("Rounds no longer start by themselves."), group.organizer_url)
        if form.is_valid():
            operations.set_rhythm(group, **form.cleaned_data)
            return done(request, _("Rounds will start by themselves."), group.organizer_url)
    return group_page(request, "rhythm", group, form)


@form_page
def new_calendar_link(request: HttpRequest, token: str) -> HttpResponse:
    group, form = group_for_organizer(token), Form(posted(request))
    back = reverse("group-settings", args=[token])
    if form.is_valid():
        with problems_shown_in(form):
            operations.replace_calendar_link(group)
            return done(
                request, _("The calendar has a new link. The old one no longer works."), back
            )
    return group_page(request, "new_calendar_link", group, form, back=back)


@require_safe
def calendar(request: HttpRequest, token: str) -> HttpResponse:
    group = get_object_or_404(Group, calendar_token=token)
    how = "attachment" if "download" in request.GET else "inline"
    headers = {"Content-Disposition": f'{how}; filename="{file_stem(group)}.ics"'}
    language = offered(request.GET.get("lang", "")) or translation.get_language_from_request(
        request
    )
    with translation.override(language):
        feed = calendar_feed(group)
    headers["Content-Language"] = language
    return HttpResponse(feed, "text/calendar; charset=utf-8", headers=headers)


def _initial(stored: dict[str, Any] | None, zone: str) -> dict[str, Any]:
    return dict(vars(Rhythm.from_json(stored))) if stored else {"time_zone": zone}
