"""Closing a poll, its result with the explanations, and its downloads."""

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from allocation.formats.registry import writers
from fairvote.polls.api import responses
from fairvote.polls.api.access import caller_of, poll_for_anyone_in_it, poll_for_organizer
from fairvote.polls.api.routes import EITHER, ORGANIZER, answer, ref, route
from fairvote.polls.models import Poll
from fairvote.polls.operations import Refused, close_poll, read_result
from fairvote.polls.policy import Viewer
from fairvote.polls.presenters.download_response import export_response, table_response
from fairvote.polls.presenters.progress import Wait, wait_for_result
from fairvote.polls.presenters.result import Outcome

RESULT = {200: ref("Result"), 202: responses.Pending}


class Close(APIView):
    @route("close_poll", ORGANIZER, "Close a poll, and pick", RESULT)
    def post(self, request: Request, poll_id: int) -> Response:
        """Repeating it is harmless, and retries a calculation that failed."""
        poll = poll_for_organizer(request, poll_id)
        close_poll(poll)
        return _result(request, poll, caller_of(request).viewer)


class Result(APIView):
    @route("read_result", EITHER, "Read the result and its explanations", RESULT)
    def get(self, request: Request, poll_id: int) -> Response:
        """202 while it is computed, and 409 while it is hidden.

        A member's `members` holds only their own entry, unless the ratings are public.
        """
        return _result(request, *poll_for_anyone_in_it(request, poll_id))


class AskWhyNot(APIView):
    @route(
        "why_not",
        EITHER,
        "Ask why an item was left out",
        {200: responses.WhyNotSerializer, 202: responses.Pending},
    )
    def get(self, request: Request, poll_id: int, item_id: int) -> Response:
        """Solves again with the item pinned, and compares. 409 if it was picked.

        Where things are shared out, it asks why the item did not go to the member who calls.
        """
        poll, viewer = poll_for_anyone_in_it(request, poll_id)
        if (solved := read_result(poll)) is None:
            return _being_computed(request, wait_for_result(poll, viewer))
        outcome = Outcome(poll, solved, viewer)
        if (item := next((each for each in outcome.items if each.id == item_id), None)) is None:
            raise NotFound(_("This result has no item with that id."))
        if item.owner and not outcome.own:
            raise Refused(_("Only a member can ask why an item did not go to them."))
        if not outcome.is_left_out(item):
            raise Refused(_("“%(name)s” was picked.") % {"name": item.name})
        if (why_not := outcome.why_not(item)) is None:
            return _being_computed(request, None)
        return answer(request, responses.WhyNotSerializer, why_not)


class Export(APIView):
    @route("export_poll", ORGANIZER, "Download the whole poll", {200: ref("Export")})
    def get(self, request: Request, poll_id: int) -> HttpResponse:
        """It holds everyone's ratings unless they are secret, and no tokens."""
        return export_response(poll_for_organizer(request, poll_id))


def download(extension: str) -> type[APIView]:
    """The view that sends a poll's ratings in the format with this extension."""
    writer = writers()[extension]
    media_type = writer.media_type.partition(";")[0]
    body = OpenApiTypes.STR if media_type.startswith("text/") else OpenApiTypes.BINARY
    summary = f"Download ratings{' and result' * writer.holds_result} as .{extension}"

    class Download(APIView):
        @route(f"download_{extension}", EITHER, summary, {(200, media_type): body})
        def get(self, request: Request, poll_id: int) -> HttpResponse:
            """A member gets their own, or with the result everyone's if the ratings are public.

            A file that has room for the result holds a closed poll's picks and shares.
            """
            poll, viewer = poll_for_anyone_in_it(request, poll_id)
            return table_response(poll, extension, viewer)

    return Download


def _result(request: Request, poll: Poll, viewer: Viewer) -> Response:
    if (solved := read_result(poll)) is None:
        return _being_computed(request, wait_for_result(poll, viewer))
    return Response(Outcome(poll, solved, viewer).report)


def _being_computed(request: Request, wait: Wait | None) -> Response:
    pending = {"detail": _("This is being computed. Ask again in a second."), "progress": wait}
    return answer(request, responses.Pending, pending, 202)
