"""The pages behind a member's personal link, apart from the ballot."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from fairvote.polls.forms.group import DeleteRatingsForm
from fairvote.polls.models import Poll
from fairvote.polls.operations import delete_ratings, invited_by
from fairvote.polls.policy import Viewer
from fairvote.polls.presenters.participation import progress_of

from .form_page import done, form_page, posted, problems_shown_in, show_form
from .group import history_context
from .invitation import invitation_page
from .link_tokens import member_for_link, poll_for_member
from .result import result_page
from .this_device import remembers_link


@form_page
def personal(request: HttpRequest, token: str) -> HttpResponse:
    """Send a member to their ballot if the group has only one poll, or else to the group page."""
    try:
        member = member_for_link(token)
    except Http404:
        if invited := invited_by(token):
            return invitation_page(request, invited)
        raise
    polls = list(member.group.polls.values_list("pk", flat=True)[:2])
    if len(polls) == 1 and member.seats.exists():
        return redirect("ballot", token, polls[0])
    return redirect("member-group", token)


@require_safe
@remembers_link
def group(request: HttpRequest, token: str) -> HttpResponse:
    member = member_for_link(token)
    history = history_context(request, member.group, Viewer(member))
    polls = list(member.group.polls.open().order_by("-pk"))
    progress = progress_of(member, polls)
    running = [(poll, progress[poll.pk]) for poll in polls if poll.pk in progress]
    context = {
        **history,
        "to_rate": [(poll, own) for poll, own in running if not own.is_done],
        "rated": [poll for poll, own in running if own.is_done],
    }
    return render(request, "polls/group/for_member.html", context)


@require_safe
@remembers_link
def result(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    if poll.phase == "nominating":
        return (
            HttpResponseClientRefresh()
            if "HX-Request" in request.headers
            else redirect("ballot", token, poll_id)
        )
    return result_page(request, poll, Viewer(member))


@form_page
def erase(request: HttpRequest, token: str) -> HttpResponse:
    member = member_for_link(token)
    back = reverse("member-group", args=[token])
    form = DeleteRatingsForm(Poll.objects.filter(seats__member=member), posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            delete_ratings(member, form.cleaned_data["poll"])
            return done(request, _("Your ratings are deleted."), back)
    context = {"group": member.group, "member": member, "back": back}
    return show_form(request, "polls/group/delete_ratings.html", form, **context)
