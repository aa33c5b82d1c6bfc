"""The join page, behind the link that the whole group gets. The link lasts for every round."""

import re
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fairvote.polls.forms.new_poll import JoinForm
from fairvote.polls.models import Group, Member
from fairvote.polls.operations import join_group
from fairvote.tokens import TOKEN_PATTERN, new_token

from .form_page import form_page, posted, problems_shown_in, show_form

# This cookie holds who joined from a browser, so that the group's link leads back to their ballot.
COOKIE = "joined"
MOST_REMEMBERED = 20
ITEMS_SHOWN = 6


@form_page
def join(request: HttpRequest, token: str) -> HttpResponse:
    group = get_object_or_404(Group, join_token=token)
    poll = group.polls.open().last() or group.polls.latest("pk")
    tokens = re.findall(TOKEN_PATTERN, request.COOKIES.get(COOKIE, ""))
    known = list(group.members.filter(token__in=tokens))
    form = JoinForm(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            member = join_group(group, **form.cleaned_data)
            response = redirect("ballot", member.token, poll.pk)
            _remember(response, group, [*known, member])
            return response
    names = poll.goods.on_ballot().values_list("question", "name")
    items = list(dict.fromkeys(question or name for question, name in names))
    context = {
        "poll": poll,
        "invites": poll.is_open and not group.by_invitation,
        # Unless exactly one poll is open, no single ballot is the right one for a returning member.
        "goes_straight": poll.is_open and group.polls.open().count() == 1,
        "known": known,
        "attempt": new_token(),
        "item_count": len(items),
        "first_items": items[:ITEMS_SHOWN],
        "more_items": len(items[ITEMS_SHOWN:]),
    }
    return show_form(request, "polls/join.html", form, **context)


def _remember(response: HttpResponse, group: Group, members: list[Member]) -> None:
    response.set_cookie(
        COOKIE,
        ".".join(member.token for member in members[-MOST_REMEMBERED:]),
        max_age=timedelta(days=365),
        path=group.share_url,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
