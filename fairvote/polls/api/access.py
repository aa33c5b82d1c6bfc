"""Who is calling, from their bearer token, and which polls they may reach."""

import re
from dataclasses import dataclass

from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import (
    AuthenticationFailed,
    NotAuthenticated,
    NotFound,
    PermissionDenied,
)
from rest_framework.request import Request

from fairvote.polls.models import Group, Member, Poll
from fairvote.tokens import TOKEN_PATTERN


@dataclass(frozen=True)
class Caller:
    group_id: int
    member: Member | None  # None for the organizer.


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Caller] | None:
        scheme, _space, token = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if re.fullmatch(TOKEN_PATTERN, token):
            if member := Member.objects.filter(token=token).first():
                return AnonymousUser(), Caller(member.group_id, member)
            if group := Group.objects.filter(organizer_token=token).first():
                return AnonymousUser(), Caller(group.pk, None)
        raise AuthenticationFailed(_("This token is not known."))

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def poll_for_anyone_in_it(request: Request, poll_id: int) -> tuple[Poll, Member | None]:
    caller: object = request.auth
    if not isinstance(caller, Caller):
        raise NotAuthenticated(_("Send your token as 'Authorization: Bearer TOKEN'."))
    polls = Poll.objects.filter(pk=poll_id, group=caller.group_id)
    poll = (polls.filter(seats__member=caller.member) if caller.member else polls).first()
    if poll is None:
        raise NotFound(_("This token has no poll with that id."))
    return poll, caller.member


def poll_for_member(request: Request, poll_id: int) -> tuple[Poll, Member]:
    poll, member = poll_for_anyone_in_it(request, poll_id)
    if member is None:
        raise PermissionDenied(_("This needs a member's token, not the organizer's."))
    return poll, member


def poll_for_organizer(request: Request, poll_id: int) -> Poll:
    poll, member = poll_for_anyone_in_it(request, poll_id)
    if member is not None:
        raise PermissionDenied(_("This needs the organizer's token."))
    return poll
