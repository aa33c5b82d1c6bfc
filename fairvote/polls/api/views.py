"""One view a route."""

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework import status
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from fairvote.polls.download import export_response
from fairvote.polls.links import absolute_url
from fairvote.polls.models import Member, Poll
from fairvote.polls.operations import (
    PollDraft,
    close_poll,
    create_poll,
    read_ballot,
    read_result,
    replace_ballot,
)
from fairvote.polls.outcome import Outcome

from .access import poll_for_anyone_in_it, poll_for_member, poll_for_organizer
from .serializers import BallotSerializer, PollSerializer


@api_view(["POST"])
def create(request: Request) -> Response:
    body = PollSerializer(data=request.data)
    body.is_valid(raise_exception=True)
    poll = create_poll(PollDraft(**body.validated_data))
    created = {
        "id": poll.pk,
        "organizer_token": poll.group.organizer_token,
        "organizer_url": absolute_url(request, poll.organizer_url),
        "share_url": absolute_url(request, poll.share_url),
        "items": list(poll.goods.values("id", "name", "note", "link")),
        "members": [
            {
                "id": member.pk,
                "name": member.name,
                "token": member.token,
                "url": absolute_url(request, member.url),
            }
            for member in poll.group.members.all()
        ],
    }
    return Response(created, status.HTTP_201_CREATED)


@api_view(["GET", "PUT"])
def ballot(request: Request, poll_id: int) -> Response:
    poll, member = poll_for_member(request, poll_id)
    if request.method == "PUT":
        body = BallotSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        replace_ballot(poll, member, body.validated_data["ratings"])
    return Response({"ratings": read_ballot(poll, member)})


@api_view(["POST"])
def close(request: Request, poll_id: int) -> Response:
    poll = poll_for_organizer(request, poll_id)
    close_poll(poll)
    return _result_response(poll, reader=None)


@api_view(["GET"])
def result(request: Request, poll_id: int) -> Response:
    poll, reader = poll_for_anyone_in_it(request, poll_id)
    return _result_response(poll, reader=reader)


@api_view(["GET"])
def export(request: Request, poll_id: int) -> HttpResponse:
    return export_response(poll_for_organizer(request, poll_id))


def _result_response(poll: Poll, *, reader: Member | None) -> Response:
    if solved := read_result(poll):
        return Response(Outcome(poll, solved, reader=reader).report)
    return Response({"detail": _("The result is being computed.")}, status.HTTP_202_ACCEPTED)
