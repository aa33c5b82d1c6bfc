"""The groups that a browser has opened, forgetting them, and moving to a second device."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib.auth import logout
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fairvote.polls.forms.group import DeviceCodeForm
from fairvote.polls.models import Group, Member
from fairvote.polls.operations import Refused, invited_by, new_device_code, use_device_code
from fairvote.polls.policy import ORGANIZER, Viewer
from fairvote.polls.presenters.next_step import Step, next_step
from fairvote.tokens import TOKEN_PATTERN

from .form_page import done, form_page, posted, problems_shown_in, show_form
from .link_tokens import group_for_viewer

# This cookie holds the tokens of the links that a browser has opened, oldest first.
COOKIE = "groups"
# Release 0.1.0 kept who joined from a browser in this one, under the path of the group's link.
OLD_COOKIE = "joined"
MOST_REMEMBERED = 40

View = Callable[..., HttpResponse]


@dataclass(frozen=True)
class Entry:
    group: Group
    viewer: Viewer

    @property
    def step(self) -> Step:
        return next_step(self.group, self.viewer)


def remembered_tokens(request: HttpRequest) -> list[str]:
    cookies = " ".join(request.COOKIES.get(name, "") for name in (OLD_COOKIE, COOKIE))
    return list(dict.fromkeys(re.findall(TOKEN_PATTERN, cookies)))[-MOST_REMEMBERED:]


def remember(request: HttpRequest, response: HttpResponse, token: str) -> HttpResponse:
    _keep(response, [*(each for each in remembered_tokens(request) if each != token), token])
    return response


def remembers_link(view: View) -> View:
    """Add the page's link to this browser's groups, unless only a part of the page is refreshed.

    A bookmark whose link has become an invitation leads to that.
    """

    @wraps(view)
    def remembering(request: HttpRequest, token: str, **more: Any) -> HttpResponse:
        is_visit = request.method == "GET" and "HX-Request" not in request.headers
        try:
            response = view(request, token, **more)
        except Http404:
            if is_visit and request.path.startswith("/member/") and invited_by(token):
                return redirect("personal", token)
            raise
        is_own = response.status_code == HTTPStatus.OK and "member_id" not in more
        return remember(request, response, token) if is_visit and is_own else response

    return remembering


def members_on(request: HttpRequest) -> list[Member]:
    """The members whose links this browser holds. An open invitation stands in for the link."""
    tokens = remembered_tokens(request)
    held = Q(token__in=tokens) | Q(invitation__in=tokens, is_invited=True)
    members = list(Member.objects.filter(held).select_related("group"))
    for member in members:
        member.token = member.invitation if member.is_invited else member.token
    return members


def groups_on(request: HttpRequest) -> list[Entry]:
    """Newest first. Links that were replaced or deleted are passed over."""
    if not (tokens := remembered_tokens(request)):
        return []
    found = {member.token: Entry(member.group, Viewer(member)) for member in members_on(request)}
    for group in Group.objects.filter(organizer_token__in=tokens):
        found[group.organizer_token] = Entry(group, ORGANIZER)
    return [found[token] for token in reversed(tokens) if token in found]


@form_page
def my_groups(request: HttpRequest) -> HttpResponse:
    """A code in the address only fills in the form, so that a link's preview cannot use it up."""
    form = DeviceCodeForm(posted(request), initial={"code": request.GET.get("code", "")})
    if form.is_valid():
        with problems_shown_in(form):
            group, viewer = use_device_code(form.cleaned_data["code"])
            message = _("This device now knows “%(name)s” too.") % {"name": group.name}
            response = done(request, message, viewer.url_in(group))
            return remember(request, response, viewer.token_in(group))
    return show_form(request, "polls/my_groups.html", form, entries=groups_on(request))


@require_POST
def forget(request: HttpRequest) -> HttpResponse:
    """Forget one group, under every name that this browser knows it by, or else all of them."""
    wanted, kept = request.POST.get("group"), []
    if wanted is None:
        logout(request)  # An account would open its groups too.
    response = done(request, _("Forgotten. The links still work, if you have them."), "my-groups")
    for entry in reversed(groups_on(request)):
        if wanted in (None, str(entry.group.pk)):
            response.delete_cookie(OLD_COOKIE, path=entry.group.share_url)
        else:
            kept.append(entry.viewer.token_in(entry.group))
    _keep(response, kept)
    return response


@form_page
def second_device(request: HttpRequest, token: str, role: str) -> HttpResponse:
    group, viewer = group_for_viewer(role, token)
    context = {"group": group, "member": viewer.member, "back": viewer.url_in(group)}
    if request.method == "POST":
        try:
            context["code"] = code = new_device_code(group, viewer)
        except Refused:
            return redirect("home")
        context["address"] = f"{reverse('my-groups')}?code={code}"
    return render(request, "polls/group/second_device.html", context)


def _keep(response: HttpResponse, tokens: list[str]) -> None:
    response.set_cookie(
        COOKIE,
        ".".join(tokens[-MOST_REMEMBERED:]),
        max_age=timedelta(days=365 if tokens else 0),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
