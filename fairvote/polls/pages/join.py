"""The page behind the link that the whole group gets."""

import re
from datetime import timedelta
from http import HTTPStatus

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from fairvote.polls.models import Member, Poll
from fairvote.polls.operations import Refused, join_poll
from fairvote.tokens import TOKEN_PATTERN, new_token

from .forms import JoinForm

# Who joined from this browser, so that the link in the group chat also leads back to their ballot.
COOKIE = "joined"
MOST_REMEMBERED = 20
ITEMS_SHOWN = 6


@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest, token: str) -> HttpResponse:
    poll = get_object_or_404(Poll, join_token=token)
    tokens = re.findall(TOKEN_PATTERN, request.COOKIES.get(COOKIE, ""))
    known = list(poll.group.members.filter(token__in=tokens))
    form = JoinForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            member = join_poll(poll, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            response = redirect("ballot", member.token, poll.pk)
            _remember(response, poll, [*known, member])
            return response
    status = HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else HTTPStatus.OK
    items = list(poll.goods.values_list("name", flat=True))
    context = {
        "poll": poll,
        "form": form,
        "known": known,
        "attempt": new_token(),
        "item_count": len(items),
        "first_items": items[:ITEMS_SHOWN],
        "more_items": len(items[ITEMS_SHOWN:]),
    }
    return render(request, "polls/join.html", context, status=status)


def _remember(response: HttpResponse, poll: Poll, members: list[Member]) -> None:
    response.set_cookie(
        COOKIE,
        ".".join(member.token for member in members[-MOST_REMEMBERED:]),
        max_age=timedelta(days=365),
        path=poll.share_url,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
