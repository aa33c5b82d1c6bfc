"""API routes for the group that a token belongs to: its settings, links and history."""

from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls import operations
from fairvote.polls.api import requests, responses
from fairvote.polls.api.access import caller_of, calling_member, group_for_organizer
from fairvote.polls.api.paging import Paging, page_of, paged
from fairvote.polls.api.routes import EITHER, MEMBER, ORGANIZER, answer, route
from fairvote.polls.models.locks import group_locked
from fairvote.polls.presenters.history import records, rounds


class Group(APIView):
    @route("read_group", EITHER, "Read your group", {200: responses.Group})
    def get(self, request: Request) -> Response:
        return answer(request, responses.Group, caller_of(request))

    @route(
        "change_group",
        ORGANIZER,
        "Change its settings",
        {200: responses.Group},
        requests.GroupChange,
    )
    def patch(self, request: Request) -> Response:
        group = group_for_organizer(request)
        changes = requests.GroupChange.read(request)
        with group_locked(group):
            now: dict[str, Any] = {"name": group.name, "by_invitation": group.by_invitation}
            operations.change_group(group, **now | changes)
        return answer(request, responses.Group, caller_of(request))

    @route("delete_group", ORGANIZER, "Delete the group, with all its polls", {204: None})
    def delete(self, request: Request) -> Response:
        operations.delete_group(group_for_organizer(request))
        return Response(status=204)


class NewGroupLink(APIView):
    @route("replace_group_link", ORGANIZER, "Replace the link for joining", {200: responses.Group})
    def post(self, request: Request) -> Response:
        operations.replace_group_link(group_for_organizer(request))
        return answer(request, responses.Group, caller_of(request))


class NewOrganizerLink(APIView):
    @route(
        "replace_organizer_link", ORGANIZER, "Replace your token", {200: responses.OrganizerLink}
    )
    def post(self, request: Request) -> Response:
        """The old token and link stop working at once."""
        group = group_for_organizer(request)
        operations.replace_organizer_link(group)
        return answer(request, responses.OrganizerLink, group)


class Rounds(APIView):
    @route(
        "list_rounds",
        EITHER,
        "List each round's picks, newest first",
        {200: page_of(responses.Round)},
        parameters=[Paging],
    )
    def get(self, request: Request) -> Response:
        caller = caller_of(request)
        return paged(request, responses.Round, rounds(caller.group, reader=caller.member))


class Records(APIView):
    @route(
        "list_records",
        EITHER,
        "See how members have fared",
        {200: page_of(responses.Record)},
        parameters=[Paging],
    )
    def get(self, request: Request) -> Response:
        """A member sees others only in rounds that they were in and whose ratings are public."""
        caller = caller_of(request)
        group, reader = caller.group, caller.member
        found = records(group, rounds(group, reader=reader), reader=reader)
        return paged(request, responses.Record, found)


class OwnRatings(APIView):
    @route("delete_ratings", MEMBER, "Delete your ratings in every poll", {204: None})
    def delete(self, request: Request) -> Response:
        operations.delete_ratings(calling_member(request))
        return Response(status=204)
