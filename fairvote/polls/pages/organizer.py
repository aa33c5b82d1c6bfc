"""The organizer's page of a poll, and its buttons."""

import re

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from allocation.rules import RULES, rules_for
from fairvote.polls.forms.new_poll import PrivacyForm
from fairvote.polls.kinds import KINDS
from fairvote.polls.links import links_are_local
from fairvote.polls.models import Good
from fairvote.polls.operations import (
    Refused,
    change_settings,
    close_poll,
    reopen_poll,
    settle,
    start_rating,
)
from fairvote.polls.policy import ORGANIZER
from fairvote.polls.presenters.download_response import export_response
from fairvote.polls.presenters.participation import participation, who_missed_items
from fairvote.polls.validation import sentences

from .form_page import refusal_shown
from .link_tokens import poll_for_organizer
from .result import result_page
from .this_device import remembers_link

NOMINATIONS_SHOWN = 12


@require_safe
@remembers_link
def organize(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    settle(poll)
    roster = participation(poll, ORGANIZER)
    context = {
        "poll": poll,
        "viewer": ORGANIZER,
        "token": token,
        "roster": roster,
        "finished": sum(progress.is_done for progress in roster),
        "missed": sum(progress.has_missed_items for progress in roster),
        "item_count": poll.goods.on_ballot().count(),
    }
    has_begun = any(progress.has_begun for progress in roster)
    was_invited = bool(roster and (poll.previous_id or poll.nominations))
    context["has_ratings"] = any(p.rated and not p.seat.carried_over for p in roster)
    context["is_under_way"] = has_begun or was_invited
    if poll.is_nominating:
        running = poll.goods.on_ballot().exclude(status=Good.Status.VETOED)
        context |= {
            "nominated": running.order_by("-pk")[:NOMINATIONS_SHOWN],
            "running": running.count(),
        }
    if "HX-Request" in request.headers:  # htmx is refreshing the list of who has answered.
        if request.GET.get("phase", "rating") != poll.phase:
            return HttpResponseClientRefresh()
        return render(request, "polls/organize.html#roster", context)
    page = {
        "is_kept": request.user.pk and poll.group.organizers.filter(pk=request.user.pk).exists(),
        "links_are_local": links_are_local(request),
        "items_title": KINDS[poll.kind].items_title,
        "rules": rules_for(poll.kind).values(),
        "rule": RULES[poll.rule],
    }
    return render(request, "polls/organize.html", {**context, **page})


@require_safe
def reminder(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    if not poll.is_open:
        return redirect(poll.organizer_url)
    missing = [progress for progress in participation(poll, ORGANIZER) if not progress.is_done]
    context = {
        "poll": poll,
        "back": poll.organizer_url,
        "missing": [each.member.name for each in missing if not each.seat.finished],
        "behind": [each.member.name for each in missing if each.seat.finished],
    }
    return render(request, "polls/manage/reminder.html", context)


@require_POST
def rule(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    try:
        change_settings(poll, rule=request.POST.get("rule", ""))
    except (ValidationError, Refused) as error:
        messages.error(request, " ".join([_("The rule was not changed."), *sentences(error)]))
        return redirect(poll.organizer_url)
    messages.success(request, _("The rule is “%(rule)s”.") % {"rule": _(RULES[poll.rule].title)})
    if poll.is_open:
        return redirect(poll.organizer_url)
    return redirect("organizer-result", token, poll_id)


@require_POST
def privacy(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    form = PrivacyForm(request.POST)
    form.full_clean()  # Checkboxes cannot be invalid.
    with refusal_shown(request):
        change_settings(poll, **form.cleaned_data)
        messages.success(request, _("The privacy settings are saved."))
    return redirect(poll.organizer_url)


@require_POST
def close(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    if "anyway" not in request.POST and (missed := who_missed_items(poll)):
        context = {"poll": poll, "back": poll.organizer_url, "missed": missed}
        return render(request, "polls/manage/close_anyway.html", context)
    with refusal_shown(request):
        close_poll(poll)
        return redirect("organizer-result", token, poll_id)
    return redirect(poll.organizer_url)


@require_POST
def start(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    fewer = request.POST.get("k", "")
    try:
        start_rating(poll, k=int(fewer) if re.fullmatch("[1-9][0-9]{0,3}", fewer) else None)
    except (ValidationError, Refused) as error:
        messages.error(request, " ".join([_("The rating has not started."), *sentences(error)]))
    else:
        messages.success(
            request, _("The rating has started. Tell the group: their link is the same.")
        )
    return redirect(poll.organizer_url)


@require_POST
def reopen(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    with refusal_shown(request):
        reopen_poll(poll)
        messages.success(request, _("The poll is open again. Everyone's ratings are as they were."))
    return redirect(poll.organizer_url)


@require_safe
@remembers_link
def result(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    return result_page(request, poll_for_organizer(token, poll_id), ORGANIZER)


@require_safe
def export(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    return export_response(poll_for_organizer(token, poll_id))
