"""A tap carries its time, and never replaces a rating that is newer."""

import pytest

from fairvote.polls.models import Member, Valuation
from fairvote.polls.operations import (
    delete_ratings,
    finish_ballot,
    read_ballot,
    replace_ballot,
    save_ratings,
)
from fairvote.throttle.limiter import now_ms
from fairvote.tokens import new_token
from tests.polls.helpers import member_url, text_of
from tests.wording import known

pytestmark = pytest.mark.storage

HOUR_MS = 3_600_000


def tap(poll, member, good, value, at, **more):
    return save_ratings(poll, member, {good: value}, tapped_at={good: at}, **more).ratings


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("last", [5, None])
def test_the_later_tap_stands_whichever_arrives_first(poll, ana, curry, order, last):
    for value, at in [(1, 1000), (last, 2000)][::order]:
        tap(poll, ana, curry, value, at)
    assert read_ballot(poll, ana).get(curry) == last


def test_a_newer_rating_of_another_item_does_not_hold_a_tap_back(poll, ana, curry):
    save_ratings(poll, ana, {curry + 1: 2})
    assert tap(poll, ana, curry, 4, 1000) == {curry: 4, curry + 1: 2}


@pytest.mark.parametrize(
    "remove", [lambda poll, ana: delete_ratings(ana), lambda *own: replace_ballot(*own, {})]
)
def test_a_repeated_tap_does_not_bring_a_deleted_rating_back(poll, ana, curry, remove):
    tap(poll, ana, curry, 4, 1000)
    remove(poll, ana)
    assert tap(poll, ana, curry, 4, 1000) == {}
    assert tap(poll, ana, curry, 3, now_ms()) == {curry: 3}


def test_a_time_in_the_future_holds_no_later_tap_back(poll, ana, curry):
    tap(poll, ana, curry, 1, now_ms() + HOUR_MS)
    assert tap(poll, ana, curry, 2, now_ms()) == {curry: 2}
    Valuation.objects.update(rated_at=now_ms() + HOUR_MS)  # The server's clock was set back.
    assert tap(poll, ana, curry, 3, now_ms()) == {curry: 3}


def test_an_organizers_repeated_tap_leaves_the_ballot_the_members_own(poll, ana, curry):
    tap(poll, ana, curry, 4, 1000, by_organizer=True)
    assert ana.seats.get().entered_by_organizer
    finish_ballot(poll, ana, {})
    tap(poll, ana, curry, 4, 1000, by_organizer=True)
    assert not ana.seats.get().entered_by_organizer


def test_the_autosave_names_the_rating_that_stands(client, poll, ana, curry):
    save_ratings(poll, ana, {curry: 2})
    response = client.post(member_url("autosave", poll), {curry: 5, "tapped": f"{curry}:1000"})
    assert f'data-ratings="{curry}:2"' in response.text
    assert known("Saved") not in text_of(response)


@pytest.mark.parametrize("tapped", ["", "soon", "{}:", "{}:-5", "{}:" + "9" * 5000])
def test_a_time_that_cannot_be_read_means_now(client, poll, ana, curry, tapped):
    save_ratings(poll, ana, {curry: 2})
    client.post(member_url("autosave", poll), {curry: 5, "tapped": tapped.format(curry)})
    assert read_ballot(poll, ana) == {curry: 5}


@pytest.mark.parametrize("value", [5, 99])
@pytest.mark.parametrize("end", ["replace", "remove"])
def test_a_link_that_has_just_saved_stops_working_at_once(client, poll, ana, curry, value, end):
    url, own = member_url("autosave", poll), Member.objects.filter(pk=ana.pk)
    assert client.post(url, {curry: 1}).status_code == 200
    own.update(token=new_token()) if end == "replace" else own.delete()
    assert client.post(url, {curry: value}).status_code == 404
    assert not Valuation.objects.filter(value=5).exists()
