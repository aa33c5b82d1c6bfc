"""The pages behind the organizer's link."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from allocation.rules import RULES
from fairvote.polls.download import export_response
from fairvote.polls.links import links_are_local
from fairvote.polls.models import Poll
from fairvote.polls.operations import Refused, change_privacy, change_rule, close_poll, reopen_poll
from fairvote.polls.participation import participation

from .forms import PrivacyForm
from .result import result_page


def poll_for_organizer(token: str, poll_id: int) -> Poll:
    polls = Poll.objects.select_related("group")
    return get_object_or_404(polls, pk=poll_id, group__organizer_token=token)


@require_safe
def organize(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    roster = participation(poll)
    context = {
        "poll": poll,
        "token": token,
        "roster": roster,
        "finished": sum(progress.finished for progress in roster),
        "item_count": poll.goods.count(),
    }
    if "HX-Request" in request.headers:  # The list of who has answered, keeping itself fresh.
        if not poll.is_open:
            return HttpResponseClientRefresh()
        return render(request, "polls/organize.html#roster", context)
    page = {
        "links_are_local": links_are_local(request),
        "rules": RULES.values(),
        "rule": RULES[poll.rule],
    }
    return render(request, "polls/organize.html", {**context, **page})


@require_safe
def members(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    context = {"poll": poll, "members": poll.group.members.all()}
    return render(request, "polls/members.html", context)


@require_POST
def rule(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    try:
        change_rule(poll, request.POST.get("rule", ""))
    except ValidationError as error:
        messages.error(request, " ".join([_("The rule was not changed."), *error.messages]))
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
    try:
        change_privacy(poll, **form.cleaned_data)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The privacy settings are saved."))
    return redirect(poll.organizer_url)


@require_POST
def close(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    try:
        close_poll(poll)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(poll.organizer_url)
    return redirect("organizer-result", token, poll_id)


@require_POST
def reopen(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    reopen_poll(poll)
    messages.success(request, _("The poll is open again. Everyone's ratings are as they were."))
    return redirect(poll.organizer_url)


@require_safe
def result(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    return result_page(request, poll_for_organizer(token, poll_id), reader=None)


@require_safe
def export(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    return export_response(poll_for_organizer(token, poll_id))
