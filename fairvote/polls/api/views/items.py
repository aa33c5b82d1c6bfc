"""API routes for a poll's items."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls.api import requests, responses
from fairvote.polls.api.access import group_for_organizer, poll_for_anyone_in_it, poll_for_member
from fairvote.polls.api.paging import Paging, page_of, paged
from fairvote.polls.api.routes import EITHER, MEMBER, answer, route
from fairvote.polls.kinds.quota_checks import checks_quotas
from fairvote.polls.models import Good, Member, Poll
from fairvote.polls.models.locks import locked
from fairvote.polls.operations import (
    ItemDraft,
    edit_nomination,
    revise_items,
    suggest_item,
    withdraw_nomination,
)
from fairvote.polls.policy import Viewer, visible_goods
from fairvote.polls.presenters.item_order import in_own_order


class Items(APIView):
    @route(
        "list_items",
        EITHER,
        "List the items",
        {200: page_of(responses.Item)},
        parameters=[Paging, requests.ItemOrder],
    )
    def get(self, request: Request, poll_id: int) -> Response:
        """Only the organizer sees withdrawn ones."""
        poll, viewer = poll_for_anyone_in_it(request, poll_id)
        query = requests.ItemOrder(data=request.query_params.dict())
        query.is_valid(raise_exception=True)
        if (member := viewer.member) and query.validated_data["order"] == "own":
            return paged(request, responses.Item, in_own_order(poll.seats.get(member=member)))
        return paged(request, responses.Item, visible_goods(viewer, poll))

    @route(
        "add_item",
        EITHER,
        "Add, nominate or suggest an item",
        {201: responses.AddedItem},
        requests.NewItem,
    )
    def post(self, request: Request, poll_id: int) -> Response:
        """A member can do so during the nominations, or where the poll allows suggestions."""
        poll, viewer = poll_for_anyone_in_it(request, poll_id)
        item, member = ItemDraft(**requests.NewItem.read(request)), viewer.member
        good = suggest_item(poll, member, item) if member else revise_items(poll, add=[item])[0]
        return answer(request, responses.AddedItem, good, 201)


class OneItem(APIView):
    @route("read_item", EITHER, "Read an item", {200: responses.Item})
    def get(self, request: Request, poll_id: int, item_id: int) -> Response:
        poll, viewer = poll_for_anyone_in_it(request, poll_id)
        return answer(request, responses.Item, _one(visible_goods(viewer, poll), item_id))

    @route(
        "change_item",
        EITHER,
        "Edit, pin, veto, withdraw or restore an item",
        {200: responses.Item},
        requests.ItemChange,
        errors=[403],
    )
    def patch(self, request: Request, poll_id: int, item_id: int) -> Response:
        """No rating is lost. A member can edit their own nomination, but not its `status`."""
        poll, viewer = poll_for_anyone_in_it(request, poll_id)
        goods = visible_goods(viewer, poll)
        if viewer.member and not viewer.is_member(_one(goods, item_id).suggested_by_id):
            group_for_organizer(request)
        changes = requests.ItemChange.read(request)
        if "status" in changes:
            group_for_organizer(request)
        return answer(request, responses.Item, _change(poll, viewer.member, item_id, changes))

    @route("withdraw_nomination", MEMBER, "Withdraw your own nomination", {204: None})
    def delete(self, request: Request, poll_id: int, item_id: int) -> Response:
        poll, member = poll_for_member(request, poll_id)
        withdraw_nomination(poll, member, _one(visible_goods(Viewer(member), poll), item_id))
        return Response(status=204)


@checks_quotas
def _change(poll: Poll, member: Member | None, item_id: int, changes: dict[str, Any]) -> Good:
    with locked(poll):
        good = _one(poll.goods.all(), item_id)
        edit = replace(good.as_edit(), **changes)
        if member:
            edit_nomination(poll, member, good, edit)
        else:
            revise_items(poll, edit={good.pk: edit})
        good.refresh_from_db()
    return good


def _one(goods: QuerySet[Good], item_id: int) -> Good:
    if (good := goods.filter(pk=item_id).first()) is None:
        raise NotFound(_("This poll has no item with that id."))
    return good
