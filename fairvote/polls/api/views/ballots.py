"""API routes for ballots: a member's own, and those that the organizer follows or fills in."""

from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls.api import responses
from fairvote.polls.api.access import (
    caller_of,
    member_for_organizer,
    poll_for_member,
    poll_for_organizer,
    rater_for,
)
from fairvote.polls.api.paging import Paging, page_of, paged
from fairvote.polls.api.requests import Ballot
from fairvote.polls.api.routes import MEMBER, ORGANIZER, route
from fairvote.polls.models import Member, Poll
from fairvote.polls.operations import (
    check_organizer_may_open,
    delete_ratings,
    read_ballot,
    replace_ballot,
    save_ratings,
)
from fairvote.polls.presenters.participation import participation


class OwnBallot(APIView):
    def perform_authentication(self, request: Request) -> None:
        """Leave it until the caller is asked for, which `rater_for` seldom needs to do."""

    @route("read_ballot", MEMBER, "Read your ratings", {200: Ballot})
    def get(self, request: Request, poll_id: int) -> Response:
        """Unrated and withdrawn items are left out."""
        return _ballot(*poll_for_member(request, poll_id))

    @route("replace_ballot", MEMBER, "Replace your ratings, and be done", {200: Ballot}, Ballot)
    def put(self, request: Request, poll_id: int) -> Response:
        """Items that are not given become unrated."""
        poll, member = rater_for(request, poll_id)
        saved = replace_ballot(poll, member, Ballot.read(request)["ratings"])
        return Response({"ratings": saved.ratings})

    @route("save_ratings", MEMBER, "Change some of your ratings", {200: Ballot}, Ballot)
    def patch(self, request: Request, poll_id: int) -> Response:
        """The rest are kept, and you are not marked as done."""
        poll, member = rater_for(request, poll_id)
        saved = save_ratings(poll, member, Ballot.read(request)["ratings"])
        return Response({"ratings": saved.ratings})

    @route("delete_ballot", MEMBER, "Delete your ratings in this poll", {204: None})
    def delete(self, request: Request, poll_id: int) -> Response:
        """They leave its stored results too. The picks stand."""
        poll, member = poll_for_member(request, poll_id)
        delete_ratings(member, poll)
        return Response(status=204)


class Ballots(APIView):
    @route(
        "list_ballots",
        ORGANIZER,
        "See who has answered",
        {200: page_of(responses.ProgressSerializer)},
        parameters=[Paging],
    )
    def get(self, request: Request, poll_id: int) -> Response:
        roster = participation(poll_for_organizer(request, poll_id), caller_of(request).viewer)
        return paged(request, responses.ProgressSerializer, roster)


class MembersBallot(APIView):
    @route("read_members_ballot", ORGANIZER, "Read a member's ratings", {200: Ballot})
    def get(self, request: Request, poll_id: int, member_id: int) -> Response:
        return _ballot(*_seated(request, poll_id, member_id))

    @route("enter_ballot", ORGANIZER, "Enter a member's ratings", {200: Ballot}, Ballot)
    def put(self, request: Request, poll_id: int, member_id: int) -> Response:
        """It replaces their ballot, which is then labelled as entered by the organizer."""
        poll, member = _seated(request, poll_id, member_id)
        saved = replace_ballot(poll, member, Ballot.read(request)["ratings"], by_organizer=True)
        return Response({"ratings": saved.ratings})


def _seated(request: Request, poll_id: int, member_id: int) -> tuple[Poll, Member]:
    poll, member = poll_for_organizer(request, poll_id), member_for_organizer(request, member_id)
    check_organizer_may_open(poll)
    if not poll.seats.filter(member=member).exists():
        raise NotFound(_("%(name)s is not in this poll.") % {"name": member.name})
    return poll, member


def _ballot(poll: Poll, member: Member) -> Response:
    return Response({"ratings": read_ballot(poll, member)})
