"""A form that was loaded before a change, and is sent after it."""

from datetime import datetime
from html.parser import HTMLParser

import pytest
from django.utils import timezone

from fairvote.polls.operations import (
    ItemDraft,
    change_group,
    revise_items,
    save_ratings,
    set_deadline,
)
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    member_url,
    organizer_url,
    poll_with,
    ratings_of,
    set_status,
    text_of,
)
from tests.wording import known

NOON = datetime(timezone.now().year + 1, 6, 1, 12)


class Tab(HTMLParser):
    """Holds what a browser without JavaScript would send from a page."""

    def __init__(self, client, url):
        super().__init__()
        self.client, self.url, self.fields = client, url, {}
        self.feed(client.get(url).text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        kind = attrs.get("type")
        if tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and "selected" in attrs:
            self.fields[self.select] = attrs["value"]
        elif tag == "input" and "name" in attrs and kind != "submit":
            if kind not in ("radio", "checkbox"):
                self.fields[attrs["name"]] = attrs.get("value", "")
            elif "checked" in attrs:
                self.fields[attrs["name"]] = attrs.get("value", "on")

    def send(self, **edits):
        response = self.client.post(self.url, self.fields | edits, follow=True)
        assert response.redirect_chain, text_of(response)
        return response


@pytest.fixture
def poll():
    return poll_with({"Ana": [1, 2, None, 4]}, k=1)


def test_the_admins_poll_keeps_a_newer_veto_k_and_deadline(poll):
    tab = Tab(account_for(poll, "owner"), f"/admin/polls/poll/{poll.pk}/change/")
    set_status(poll, A="vetoed", B="vetoed")
    revise_items(poll, k=2)
    set_deadline(poll, NOON, "Asia/Tokyo")
    tab.send(title="New", **{"goods-1-note": "Long"})
    poll.refresh_from_db()
    assert (poll.title, poll.k, poll.deadline.hour) == ("New", 2, 3)
    assert list(poll.goods.values_list("status", "note")[:2]) == [
        ("vetoed", ""),
        ("vetoed", "Long"),
    ]


@pytest.mark.parametrize("zone", ["UTC", "Europe/Paris"])  # A script fills in the browser's own.
def test_settings_keep_a_newer_deadline(client, poll, zone):
    tab = Tab(client, organizer_url("poll-settings", poll))
    set_deadline(poll, NOON, "Asia/Tokyo")
    tab.send(title="New", time_zone=zone)
    poll.refresh_from_db()
    assert (poll.title, poll.deadline.hour, poll.time_zone) == ("New", 3, "Asia/Tokyo")


def test_a_deadline_can_still_be_moved_and_removed(client, poll):
    set_deadline(poll, NOON, "Asia/Tokyo")
    Tab(client, organizer_url("poll-settings", poll)).send(time_zone="UTC")
    poll.refresh_from_db()
    assert poll.deadline.hour == 12
    Tab(client, organizer_url("poll-settings", poll)).send(deadline="")
    poll.refresh_from_db()
    assert poll.deadline is None


def test_items_keep_a_newer_k_and_veto(client, poll):
    good = poll.goods.first()
    items = Tab(client, organizer_url("items", poll))
    item = Tab(client, organizer_url("item", poll, good.pk))
    revise_items(poll, k=2)
    set_status(poll, A="vetoed")
    items.send(items="E")
    item.send(note="Long")
    poll.refresh_from_db()
    good.refresh_from_db()
    assert (poll.k, poll.goods.count(), good.status, good.note) == (2, 5, "vetoed", "Long")


def test_a_group_stays_by_invitation(client, poll):
    tab = Tab(client, group_url("group-settings", poll))
    change_group(poll.group, name="Dinners", by_invitation=True)
    tab.send(name="New")
    poll.group.refresh_from_db()
    assert (poll.group.name, poll.group.by_invitation) == ("New", True)


@pytest.mark.parametrize("style", ["stars", "slider"])
def test_a_ballot_keeps_newer_ratings(client, style):
    poll = poll_with({"Ana": [1, 2, None, 4]}, k=1, ballot_style=style)
    a, b, c, d = (good.pk for good in poll.goods.all())
    tab = Tab(client, member_url("ballot", poll))
    save_ratings(poll, member_named(poll, "Ana"), {a: 5, c: 3, d: None})
    tab.send(**{str(b): "0"})
    assert ratings_of(poll, "Ana") == {"A": 5, "B": 0, "C": 3}


def test_a_ballot_is_told_that_the_list_has_changed(client, poll):
    tab = Tab(client, member_url("ballot", poll))
    tap = {"listed": client.get(tab.url).context["listed"], str(poll.goods.first().pk): "3"}
    assert known("has changed") not in client.post(member_url("autosave", poll), tap).text
    set_status(poll, A="withdrawn")
    revise_items(poll, add=[ItemDraft("E")])
    assert "The list has changed" in client.post(member_url("autosave", poll), tap).text
    assert "“A” has been withdrawn" in text_of(tab.send(**tap))
