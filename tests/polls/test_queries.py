"""How many queries each page makes, which is the same for a group of any size and age."""

import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fairvote.polls.operations import ItemDraft, revise_items
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    member_url,
    next_round,
    organizer_url,
    poll_with,
)

pytestmark = pytest.mark.storage

EXPECTED = {
    "join": 6,
    "personal link": 2,
    "member's group": 15,
    "delete ratings": 2,
    "ballot": 6,
    "waiting": 3,
    "member's result": 9,
    "organizer's result": 10,
    "organize": 3,
    "enter a ballot": 3,
    "item": 3,
    "member": 2,
    "items": 3,
    "poll-settings": 1,
    "reminder": 2,
    "group": 14,
    "members": 3,
    "organizers": 2,
    "export": 11,
    "admin": 7,
    "admin's poll": 13,
    "admin's closed poll": 16,
    "admin's group": 10,
    "admin's group list": 5,
    "admin's poll list": 6,
    "admin's member list": 6,
    "admin's good list": 6,
    "admin's valuation list": 6,
    "admin's result list": 6,
}


@pytest.mark.parametrize("size", [3, 9])
@pytest.mark.slow
def test_queries_do_not_grow_with_members_items_or_rounds(client, size):
    closed = poll_with({f"M{n}": [1] * size for n in range(size)}, k=1, rule="nash-ejr")
    poll = next_round(closed, keep="all")
    for _ in range(size // 3):
        closed, poll = poll, next_round(poll, keep="all")
    revise_items(poll, add=[ItemDraft(f"Late {n}") for n in range(size)])
    member, admin = member_named(poll, "M0"), account_for(poll, "owner")
    pages = {
        "join": poll.share_url,
        "personal link": member.url,
        "member's group": f"{member.url}group/",
        "delete ratings": f"{member.url}delete-ratings/",
        "ballot": member_url("ballot", poll, "M0"),
        "waiting": member_url("member-result", poll, "M0"),
        "member's result": member_url("member-result", closed, "M0"),
        "organizer's result": organizer_url("organizer-result", closed),
        "organize": poll.organizer_url,
        "enter a ballot": organizer_url("enter-ballot", poll, member.pk),
        "item": organizer_url("item", poll, poll.goods.first().pk),
        "member": group_url("member", poll, member.pk),
        **{page: organizer_url(page, poll) for page in ("items", "poll-settings", "reminder")},
        **{page: group_url(page, poll) for page in ("group", "members", "organizers")},
        "export": organizer_url("export", poll),
        "admin": "/admin/",
        "admin's poll": f"/admin/polls/poll/{poll.pk}/change/",
        "admin's closed poll": f"/admin/polls/poll/{closed.pk}/change/",
        "admin's group": f"/admin/polls/group/{poll.group_id}/change/",
        **{
            f"admin's {model} list": f"/admin/polls/{model}/"
            for model in ("group", "poll", "member", "good", "valuation", "result")
        },
    }
    counts = {}
    for name, url in pages.items():
        ContentType.objects.clear_cache()
        with CaptureQueriesContext(connection) as queries:
            response = (admin if name.startswith("admin") else client).get(url)
        assert response.status_code == (302 if name == "personal link" else 200), name
        counts[name] = len(queries)
    assert counts == EXPECTED


@pytest.mark.parametrize("size", [3, 9])
def test_a_tap_makes_few_queries_in_a_poll_of_any_size(client, size):
    poll = poll_with({f"M{n}": [1] * size for n in range(size)}, k=1)
    url, tap = member_url("autosave", poll, "M0"), {poll.goods.first().pk: 4}
    for first in True, False:  # Only the first tap looks its link up before taking the lock.
        with CaptureQueriesContext(connection) as queries:
            assert client.post(url, tap).status_code == 200
        # Two of them begin and end the transaction, and PostgreSQL needs one for the lock.
        assert len(queries) == 7 + first + connection.features.has_select_for_update
        tap = dict.fromkeys(tap, 5)
