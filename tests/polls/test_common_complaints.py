"""What goes wrong in other poll apps, as their users report it. One test for each complaint."""

import io
import json
import zipfile
from datetime import UTC, datetime

import pytest
from django.test import Client
from django.utils import timezone

from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import change_settings, close_poll
from fairvote.tokens import new_token
from tests import dinners
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    member_url,
    next_round,
    organizer_url,
    pass_deadline,
    poll_with,
    ratings_of,
    text_of,
)
from tests.polls.results import read, section, trio


def test_a_lost_link_is_copied_again_or_replaced_and_no_second_ballot_is_made(client, rated_poll):
    ana, before = member_named(rated_poll, "Ana"), ratings_of(rated_poll, "Ana")
    rejoin = client.post(rated_poll.share_url, {"name": "Ana", "attempt": new_token()})
    assert "Open your personal link, ask the organizer to send it" in text_of(rejoin)
    assert ana.url in client.get(group_url("member", rated_poll, ana.pk)).text

    page = client.post(group_url("new-member-link", rated_poll, ana.pk), follow=True)
    new = member_named(rated_poll, "Ana")
    assert new.url in page.text
    assert (client.get(ana.url).status_code, client.get(new.url).status_code) == (404, 302)
    old_token = {"Authorization": f"Bearer {ana.token}"}
    assert (
        client.get(f"/api/v1/polls/{rated_poll.pk}/ballot/", headers=old_token).status_code == 401
    )
    assert (ratings_of(rated_poll, "Ana"), rated_poll.seats.count()) == (before, 3)


def test_all_equal_and_one_item_ballots_still_count_in_the_next_round():
    poll = poll_with({"Ana": [3, 3, 3], "Ben": [5, None, None], "Cy": [None, None, 1]}, k=2)
    report = close_poll(next_round(poll, keep="all", k=2)).report
    assert (report["voters"], report["selected"]) == (3, ["A", "C"])


def test_a_deadline_makes_no_winner_from_no_ratings(client, poll):
    pass_deadline(poll)
    assert "closed with no result" in text_of(client.get(member_url("member-result", poll)))
    assert "there is no result" in text_of(client.get(poll.organizer_url))
    assert not Result.objects.exists()


def test_fixing_a_typo_or_withdrawing_loses_no_vote_and_equal_names_share_none(client, rated_poll):
    curry = organizer_url("item", rated_poll, rated_poll.goods.get(name="Curry").pk)
    assert "“Dal” is already on the list" in text_of(
        client.post(curry, {"name": " DAL", "status": "running"})
    )
    for status in "withdrawn", "running":
        assert client.post(curry, {"name": "Korma", "status": status}).status_code == 302
        client.cookies.clear()  # With them goes the message that names the item.
        assert ("Korma" in client.get(member_url("ballot", rated_poll)).text) == (
            status == "running"
        )
        assert ratings_of(rated_poll, "Ana")["Korma"] == 5
    assert "Korma" in close_poll(rated_poll).report["selected"]


def test_a_late_item_is_marked_new_and_the_organizer_is_warned(client, rated_poll):
    client.post(organizer_url("items", rated_poll), {"items": "Stew", "k": dinners.K})
    stew = str(rated_poll.goods.get(name="Stew").pk)
    client.post(member_url("autosave", rated_poll, "Ben"), {stew: 0})
    ballots = [text_of(client.get(member_url("ballot", rated_poll, n))) for n in ("Ana", "Ben")]
    assert ["Stew New" in ballot for ballot in ballots] == [True, False]
    assert "2 members have not rated all" in text_of(client.get(rated_poll.organizer_url))

    warning = text_of(client.post(organizer_url("close", rated_poll)))
    assert "count as 0. Ana Cy" in warning
    assert Poll.objects.get().is_open
    client.post(organizer_url("close", rated_poll), {"anyway": ""})
    assert not Poll.objects.get().is_open


def test_a_vote_that_was_not_saved_says_so(client, rated_poll):
    pass_deadline(rated_poll)
    tap = {str(rated_poll.goods.first().pk): 1}
    assert "Not saved" in text_of(client.post(member_url("autosave", rated_poll), tap))
    assert "Not saved" in text_of(client.post(member_url("ballot", rated_poll), tap, follow=True))
    assert ratings_of(rated_poll, "Ana")["Curry"] == 5


def test_a_scanner_that_follows_every_link_deletes_and_replaces_nothing(client, closed_poll):
    ana = member_named(closed_poll, "Ana")
    for url in (
        f"{ana.url}delete-ratings/",
        *(organizer_url(page, closed_poll) for page in ("delete-poll", "next-round")),
        *(group_url(page, closed_poll, ana.pk) for page in ("remove-member", "new-member-link")),
        *(
            group_url(p, closed_poll)
            for p in ("delete-group", "new-group-link", "new-organizer-link")
        ),
    ):
        assert client.get(url).status_code == 200
    assert "add up to 5" in section(client.get(ana.url, follow=True), "card")
    assert Poll.objects.get().share_url == closed_poll.share_url


@pytest.mark.parametrize("public", [False, True])
def test_the_history_names_others_only_where_the_poll_did(client, public):
    poll = trio(ratings_public=public)
    close_poll(poll)
    page = text_of(client.get(f"{member_named(poll, 'Ana').url}group/"))
    assert "10 of a possible 12" in page
    assert ("Cy" in page, "4 of a possible 6" in page) == (public, public)


def test_a_double_click_adds_nothing_twice(client, closed_poll):
    form = {"title": "Again", "k": 2, "keep": "unpicked"}
    first, second = (client.post(organizer_url("next-round", closed_poll), form) for _ in "12")
    assert first.url == second.url
    new = Poll.objects.get(title="Again")
    for _ in "12":
        client.post(group_url("members", new), {"names": "Dee"})
        client.post(organizer_url("items", new), {"items": "Stew", "k": 2})
    assert (new.seats.count(), new.goods.count()) == (4, 5)


def test_the_organizer_votes_for_a_child_on_a_labelled_ballot(client, rated_poll):
    client.post(group_url("members", rated_poll), {"names": "Kit"})
    kit, soup = member_named(rated_poll, "Kit"), rated_poll.goods.get(name="Soup")
    assert kit.token not in client.get(organizer_url("enter-ballot", rated_poll, kit.pk)).text
    page = client.post(organizer_url("enter-ballot", rated_poll, kit.pk), {soup.pk: 5}, follow=True)
    assert "Kit 1 of 9 rated Entered by the organizer Done" in section(page, "roster")
    assert "The organizer entered ratings for you" in client.get(kit.url, follow=True).text
    assert "The organizer entered 1 member's ratings" in read(rated_poll, "Ben")
    assert "Kit Entered by the organizer" in read(rated_poll, None, part="everyone")


def test_a_family_passes_one_phone_round_in_every_round():
    poll, phone = poll_with({}, k=1, items=["A", "B", "C"]), Client()
    for name, good in zip(("Mum", "Kit"), poll.goods.all(), strict=False):
        ballot = phone.post(poll.share_url, {"name": name, "attempt": new_token()}).url
        assert " checked" not in phone.get(ballot).text
        phone.post(ballot, {good.pk: 5})
    assert (ratings_of(poll, "Mum"), ratings_of(poll, "Kit")) == ({"A": 5}, {"B": 5})
    second = next_round(poll)
    invitation = phone.get(second.share_url).text
    assert all(member_url("ballot", second, name) in invitation for name in ("Mum", "Kit"))


def test_nobody_retypes_the_group_for_the_next_round(client, closed_poll):
    form = client.get(organizer_url("next-round", closed_poll)).context["form"]
    as_offered = {name: value for name, value in form.initial.items() if value}
    client.post(organizer_url("next-round", closed_poll), as_offered)
    new = Poll.objects.get(title="Dinners, round 2")
    assert [seat.member.name for seat in new.seats.all()] == list(dinners.RATINGS)
    assert ratings_of(new, "Ana") == {"Dal": 3, "Soup": 3, "Salad": 3, "Risotto": 3}


def test_a_deadline_is_in_its_zone_always_printed_and_enforced(client, poll, curry, monkeypatch):
    def at(*time):
        monkeypatch.setattr(timezone, "now", lambda: datetime(*time, tzinfo=UTC))

    at(2031, 7, 1)
    form = {"title": "Dinners", "deadline": "2031-07-04T18:00", "time_zone": "America/New_York"}
    client.post(organizer_url("poll-settings", poll), form)
    printed = "Closes Friday 4 July 2031, 18:00 (America/New York, UTC-04:00)."
    pages = (
        poll.share_url,
        poll.organizer_url,
        member_url("ballot", poll),
        organizer_url("reminder", poll),
    )
    assert all(printed in text_of(client.get(url)) for url in pages)
    at(2031, 7, 4, 21, 59, 59)
    assert client.post(member_url("autosave", poll), {curry: 4}).status_code == 200
    at(2031, 7, 4, 22)
    assert client.post(member_url("autosave", poll), {curry: 1}).status_code == 409
    assert "add up to 4" in section(client.get(member_url("member-result", poll)), "card")


def test_exports_survive_commas_slashes_and_accents(closed_poll):
    second, title = next_round(closed_poll), '../Café, "=1+1"/b'
    change_settings(second, title=title)
    action = {"action": "export", "_selected_action": [closed_poll.pk, second.pk]}
    response = account_for(second, "owner").post("/admin/polls/poll/", action)
    with zipfile.ZipFile(io.BytesIO(b"".join(response.streaming_content))) as archive:
        assert json.loads(archive.read(f"{second.pk}-cafe-11b.json"))["title"] == title
        assert len(archive.namelist()) == 2
