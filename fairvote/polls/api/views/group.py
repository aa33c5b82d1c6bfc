"""API routes for the group that a token belongs to: its settings, links and history."""

from typing import Any

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls import operations
from fairvote.polls.api import requests, responses
from fairvote.polls.api.access import caller_of, calling_member, group_for_organizer
from fairvote.polls.api.paging import Paging, page_of, paged
from fairvote.polls.api.routes import (
    ANYONE,
    EITHER,
    MEMBER,
    ORGANIZER,
    OpenView,
    answer,
    ref,
    route,
)
from fairvote.polls.models.locks import group_locked
from fairvote.polls.presenters import history
from fairvote.polls.presenters.download_response import export_response
from fairvote.polls.presenters.season import next_round_standings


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
        if "carry_over" in changes:
            operations.settle_group(group)  # It may solve, so it must come before the lock.
        with group_locked(group):
            if "carry_over" in changes:
                operations.set_carry_over(group, carry_over=changes.pop("carry_over"))
            now: dict[str, Any] = {"name": group.name, "by_invitation": group.by_invitation}
            operations.change_group(group, **now | changes)
        return answer(request, responses.Group, caller_of(request))

    @route("delete_group", ORGANIZER, "Delete the group, with all its polls", {204: None})
    def delete(self, request: Request) -> Response:
        operations.delete_group(group_for_organizer(request))
        return Response(status=204)


class NewSeason(APIView):
    @route("start_season", ORGANIZER, "Start a fresh season", {200: responses.Group})
    def post(self, request: Request) -> Response:
        """The rounds so far stop counting. No result changes, and repeating this is harmless."""
        operations.start_season(group_for_organizer(request))
        return answer(request, responses.Group, caller_of(request))


class GroupExport(APIView):
    @route("export_group", ORGANIZER, "Download the whole group", {200: ref("GroupExport")})
    def get(self, request: Request) -> HttpResponse:
        """It holds every poll, but no tokens and no secret ratings. polls/import/ restores it."""
        return export_response(group_for_organizer(request))


class NewDeviceCode(APIView):
    @route("new_device_code", EITHER, "Get a code for a second device", {201: responses.NewCode})
    def post(self, request: Request) -> Response:
        """It replaces your earlier code."""
        caller = caller_of(request)
        code = operations.new_device_code(caller.group, caller.viewer)
        return answer(request, responses.NewCode, {"code": code}, 201)


class UseDeviceCode(OpenView):
    @route(
        "use_device_code",
        ANYONE,
        "Trade a code for its token",
        {200: responses.Handover},
        requests.DeviceCode,
    )
    def post(self, request: Request) -> Response:
        group, viewer = operations.use_device_code(requests.DeviceCode.read(request)["code"])
        link = {"token": viewer.token_in(group), "url": viewer.url_in(group)}
        return answer(request, responses.Handover, link | {"is_organizer": viewer.is_organizer})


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
        operations.settle_group(caller.group)
        return paged(
            request, responses.Round, history.Rounds(caller.group.polls.all(), caller.viewer)
        )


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
        group, viewer = caller.group, caller.viewer
        operations.settle_group(group)
        rounds = history.Rounds(group.polls.all(), viewer)[:]
        found = history.records(group, rounds, next_round_standings(group, viewer), viewer)
        return paged(request, responses.Record, found)


class OwnRatings(APIView):
    @route("delete_ratings", MEMBER, "Delete your ratings in every poll", {204: None})
    def delete(self, request: Request) -> Response:
        operations.delete_ratings(calling_member(request))
        return Response(status=204)
