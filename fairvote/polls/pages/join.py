"""The page behind the link that the whole group gets: an invitation, or the latest picks."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fairvote.polls.forms.new_poll import JoinForm
from fairvote.polls.models import Group
from fairvote.polls.operations import join_group, settle, settle_group
from fairvote.polls.policy import OUTSIDER, visible_goods
from fairvote.polls.presenters.picks import latest_picks
from fairvote.tokens import new_token

from .form_page import form_page, posted, problems_shown_in, show_form
from .this_device import members_on, remember

ITEMS_SHOWN = 6


@form_page
def join(request: HttpRequest, token: str) -> HttpResponse:
    group = get_object_or_404(Group, join_token=token)
    settle_group(group)
    running = list(group.polls.open().order_by("-pk")[:2])
    poll = running[0] if running else group.polls.latest("pk")
    settle(poll)
    form = JoinForm(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            member = join_group(group, **form.cleaned_data)
            return remember(request, redirect("ballot", member.token, poll.pk), member.token)
    names = visible_goods(OUTSIDER, poll).values_list("question", "name")
    items = list(dict.fromkeys(question or name for question, name in names))
    context = {
        "poll": poll,
        "invites": poll.is_open and not group.by_invitation,
        # Unless exactly one poll is open, no single ballot is the right one for a returning member.
        "goes_straight": len(running) == 1,
        "known": [member for member in members_on(request) if member.group == group],
        "attempt": new_token(),
        "item_count": len(items),
        "first_items": items[:ITEMS_SHOWN],
        "more_items": len(items[ITEMS_SHOWN:]),
        "latest": latest_picks(group, OUTSIDER),
    }
    return show_form(request, "polls/join.html", form, **context)
