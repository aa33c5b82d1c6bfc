"""API routes for a poll's items."""

from dataclasses import replace

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls.api import requests, responses
from fairvote.polls.api.access import poll_for_anyone_in_it, poll_for_organizer
from fairvote.polls.api.paging import Paging, page_of, paged
from fairvote.polls.api.routes import EITHER, ORGANIZER, answer, route
from fairvote.polls.models import Good, Member, Poll
from fairvote.polls.models.locks import locked
from fairvote.polls.operations import ItemDraft, revise_items, suggest_item


class Items(APIView):
    @route(
        "list_items", EITHER, "List the items", {200: page_of(responses.Item)}, parameters=[Paging]
    )
    def get(self, request: Request, poll_id: int) -> Response:
        """Only the organizer sees withdrawn ones."""
        return paged(request, responses.Item, _visible(*poll_for_anyone_in_it(request, poll_id)))

    @route("add_item", EITHER, "Add or suggest an item", {201: responses.Item}, requests.NewItem)
    def post(self, request: Request, poll_id: int) -> Response:
        """A member can do so where the poll allows suggestions."""
        poll, member = poll_for_anyone_in_it(request, poll_id)
        item = ItemDraft(**requests.NewItem.read(request))
        good = suggest_item(poll, member, item) if member else revise_items(poll, add=[item])[0]
        return answer(request, responses.Item, good, 201)


class OneItem(APIView):
    @route("read_item", EITHER, "Read an item", {200: responses.Item})
    def get(self, request: Request, poll_id: int, item_id: int) -> Response:
        goods = _visible(*poll_for_anyone_in_it(request, poll_id))
        return answer(request, responses.Item, _one(goods, item_id))

    @route(
        "change_item",
        ORGANIZER,
        "Edit, pin, veto, withdraw or restore an item",
        {200: responses.Item},
        requests.ItemChange,
    )
    def patch(self, request: Request, poll_id: int, item_id: int) -> Response:
        """No rating is lost."""
        poll = poll_for_organizer(request, poll_id)
        changes = requests.ItemChange.read(request)
        with locked(poll):
            good = _one(poll.goods.all(), item_id)
            revise_items(poll, edit={good.pk: replace(good.as_edit(), **changes)})
            good.refresh_from_db()
        return answer(request, responses.Item, good)


def _visible(poll: Poll, member: Member | None) -> QuerySet[Good]:
    return poll.goods.on_ballot() if member else poll.goods.all()


def _one(goods: QuerySet[Good], item_id: int) -> Good:
    if (good := goods.filter(pk=item_id).first()) is None:
        raise NotFound(_("This poll has no item with that id."))
    return good
