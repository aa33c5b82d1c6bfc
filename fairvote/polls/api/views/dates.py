"""API routes for the dates of a poll's picks, and for rounds that start by themselves."""

from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls import operations
from fairvote.polls.api import requests, responses
from fairvote.polls.api.access import (
    caller_of,
    group_for_organizer,
    poll_for_anyone_in_it,
    poll_for_organizer,
)
from fairvote.polls.api.routes import EITHER, ORGANIZER, answer, route
from fairvote.polls.models import Poll
from fairvote.polls.models.locks import locked

DATES = {200: responses.Dates}


class Schedule(APIView):
    @route("read_schedule", EITHER, "Read the dates of the picks", DATES)
    def get(self, request: Request, poll_id: int) -> Response:
        poll, _member = poll_for_anyone_in_it(request, poll_id)
        operations.settle(poll)
        return _dates(request, poll)

    @route("set_schedule", ORGANIZER, "Give the picks dates", DATES, requests.Schedule)
    def put(self, request: Request, poll_id: int) -> Response:
        """In their fair order, now or at the close. A pick that is done keeps its date."""
        poll = poll_for_organizer(request, poll_id)
        operations.settle(poll)
        operations.set_schedule(poll, **requests.Schedule.read(request))
        return _dates(request, poll)

    @route("clear_schedule", ORGANIZER, "Remove the dates", {204: None})
    def delete(self, request: Request, poll_id: int) -> Response:
        operations.clear_schedule(poll_for_organizer(request, poll_id))
        return Response(status=204)


class OneDate(APIView):
    @route(
        "change_date", ORGANIZER, "Move, swap, skip or finish a date", DATES, requests.DateChange
    )
    def patch(self, request: Request, poll_id: int, item_id: int) -> Response:
        poll = poll_for_organizer(request, poll_id)
        changes = requests.DateChange.read(request)
        with locked(poll):
            if "at" in changes:
                operations.move_date(poll, item_id, changes["at"])
            if "swap_with" in changes:
                operations.swap_dates(poll, item_id, changes["swap_with"])
            if changes.get("skip"):
                operations.skip_date(poll, item_id)
            if "is_done" in changes:
                operations.mark_done(poll, item_id, is_done=changes["is_done"])
        return _dates(request, poll)


class RoundRhythm(APIView):
    @route(
        "set_rhythm",
        ORGANIZER,
        "Let rounds start by themselves",
        {200: responses.Group},
        requests.RoundRhythm,
    )
    def put(self, request: Request) -> Response:
        """They stop after a round in which nobody rates."""
        operations.set_rhythm(group_for_organizer(request), **requests.RoundRhythm.read(request))
        return answer(request, responses.Group, caller_of(request))

    @route("stop_rhythm", ORGANIZER, "Stop starting rounds", {204: None})
    def delete(self, request: Request) -> Response:
        operations.stop_rhythm(group_for_organizer(request))
        return Response(status=204)


class NewCalendarLink(APIView):
    @route(
        "replace_calendar_link", ORGANIZER, "Replace the calendar's link", {200: responses.Group}
    )
    def post(self, request: Request) -> Response:
        operations.replace_calendar_link(group_for_organizer(request))
        return answer(request, responses.Group, caller_of(request))


def _dates(request: Request, poll: Poll) -> Response:
    dates = poll.dates.select_related("good")
    return answer(request, responses.Dates, {"schedule": poll.schedule, "dates": dates})
