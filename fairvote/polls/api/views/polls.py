"""API routes for creating, changing, reopening and deleting polls, and for the next round."""

from drf_spectacular.utils import OpenApiExample
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls import operations
from fairvote.polls.api import requests, responses
from fairvote.polls.api.access import caller_of, poll_for_anyone_in_it, poll_for_organizer
from fairvote.polls.api.paging import Paging, page_of, paged
from fairvote.polls.api.routes import ANYONE, EITHER, ORGANIZER, answer, route
from fairvote.polls.operations.nominations import start_rating_if_due
from fairvote.polls.policy import visible_polls

BOOKS = {"title": "Books", "k": 2, "items": ["Dune", "Emma", "Beloved"], "members": ["Ana", "Ben"]}


class Polls(APIView):
    def perform_authentication(self, request: Request) -> None:
        """Authenticate only when a method asks who is calling, which creating a poll does not."""

    @route(
        "create_poll",
        ANYONE,
        "Create a poll, with a group of its own",
        {201: responses.Created},
        requests.NewPoll,
        examples=[OpenApiExample("Books", BOOKS, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        poll = operations.create_poll(operations.PollDraft(**requests.NewPoll.read(request)))
        operations.let_invitations_rate(poll.group)
        return answer(request, responses.Created, {"poll": poll, "notes": []}, 201)

    @route(
        "list_polls", EITHER, "List your polls", {200: page_of(responses.Poll)}, parameters=[Paging]
    )
    def get(self, request: Request) -> Response:
        caller = caller_of(request)
        polls = visible_polls(caller.viewer, caller.group)
        return paged(request, responses.Poll, polls.order_by("pk"))


class OnePoll(APIView):
    @route("read_poll", EITHER, "Read a poll's settings", {200: responses.Poll})
    def get(self, request: Request, poll_id: int) -> Response:
        poll, _viewer = poll_for_anyone_in_it(request, poll_id)
        start_rating_if_due(poll)
        return answer(request, responses.Poll, poll)

    @route(
        "change_poll", ORGANIZER, "Change its settings", {200: responses.Poll}, requests.PollChange
    )
    def patch(self, request: Request, poll_id: int) -> Response:
        """A new rule solves a closed poll again. Privacy cannot be loosened once it has members."""
        poll = poll_for_organizer(request, poll_id)
        operations.change_settings(poll, **requests.PollChange.read(request))
        return answer(request, responses.Poll, poll)

    @route("delete_poll", ORGANIZER, "Delete a poll", {204: None})
    def delete(self, request: Request, poll_id: int) -> Response:
        """A group's last poll takes the group with it."""
        operations.delete_poll(poll_for_organizer(request, poll_id))
        return Response(status=204)


class Reopen(APIView):
    @route("reopen_poll", ORGANIZER, "Reopen a poll", {200: responses.Poll})
    def post(self, request: Request, poll_id: int) -> Response:
        """All ratings are kept, and the result stays in the history."""
        poll = poll_for_organizer(request, poll_id)
        operations.reopen_poll(poll)
        return answer(request, responses.Poll, poll)


class StartRating(APIView):
    @route(
        "start_rating",
        ORGANIZER,
        "End the nominations",
        {200: responses.Poll},
        requests.StartRating,
    )
    def post(self, request: Request, poll_id: int) -> Response:
        """With too few items it answers 409, unless `k` is lowered. Repeating it is harmless."""
        poll = poll_for_organizer(request, poll_id)
        operations.start_rating(poll, **requests.StartRating.read(request))
        return answer(request, responses.Poll, poll)


class NextRound(APIView):
    @route(
        "next_round", ORGANIZER, "Start the next round", {200: responses.Poll}, requests.NextRound
    )
    def post(self, request: Request, poll_id: int) -> Response:
        """A poll has one next round, so repeating this gives the same one."""
        poll = poll_for_organizer(request, poll_id)
        draft = operations.RoundDraft(**requests.NextRound.read(request))
        return answer(request, responses.Poll, operations.start_next_round(poll, draft))
