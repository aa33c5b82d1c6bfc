"""Access to the API: who is calling, by their bearer token, and which polls they may reach."""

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
from fairvote.polls.models.ballot_sql import seated
from fairvote.polls.policy import ORGANIZER, Viewer, visible_polls
from fairvote.tokens import TOKEN_PATTERN


@dataclass(frozen=True)
class Caller:
    group: Group
    viewer: Viewer


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Caller] | None:
        if (token := _bearer_token(request)) is None:
            return None
        if re.fullmatch(TOKEN_PATTERN, token):
            if member := Member.objects.select_related("group").filter(token=token).first():
                return AnonymousUser(), Caller(member.group, Viewer(member))
            if group := Group.objects.filter(organizer_token=token).first():
                return AnonymousUser(), Caller(group, ORGANIZER)
            if Member.objects.filter(invitation=token, is_invited=True).exists():
                raise AuthenticationFailed(_("This is an invitation. Send it to invitation/."))
        raise AuthenticationFailed(_("This token is not known."))

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def _bearer_token(request: Request) -> str | None:
    scheme, _space, token = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    return str(token) if scheme.lower() == "bearer" else None


def caller_of(request: Request) -> Caller:
    caller: object = request.auth
    if not isinstance(caller, Caller):
        raise NotAuthenticated(_("Send your token as 'Authorization: Bearer TOKEN'."))
    return caller


def calling_member(request: Request) -> Member:
    if (member := caller_of(request).viewer.member) is None:
        raise PermissionDenied(_("This needs a member's token, not the organizer's."))
    return member


def group_for_organizer(request: Request) -> Group:
    if not (caller := caller_of(request)).viewer.is_organizer:
        raise PermissionDenied(_("This needs the organizer's token."))
    return caller.group


def member_for_organizer(request: Request, member_id: int) -> Member:
    if (member := group_for_organizer(request).members.filter(pk=member_id).first()) is None:
        raise NotFound(_("This group has no member with that id."))
    return member


def poll_for_anyone_in_it(request: Request, poll_id: int) -> tuple[Poll, Viewer]:
    caller = caller_of(request)
    if (poll := visible_polls(caller.viewer, caller.group).filter(pk=poll_id).first()) is None:
        raise NotFound(_("This token has no poll with that id."))
    return poll, caller.viewer


def poll_for_member(request: Request, poll_id: int) -> tuple[Poll, Member]:
    return poll_for_anyone_in_it(request, poll_id)[0], calling_member(request)


def rater_for(request: Request, poll_id: int) -> tuple[Poll, Member]:
    """As `poll_for_member`, at a fraction of its cost, for saving a ballot."""
    token = _bearer_token(request) or ""
    found = seated(token, poll_id) if re.fullmatch(TOKEN_PATTERN, token) else None
    return found or poll_for_member(request, poll_id)


def poll_for_organizer(request: Request, poll_id: int) -> Poll:
    poll, _viewer = poll_for_anyone_in_it(request, poll_id)
    group_for_organizer(request)
    return poll
