"""Changing the items of a running poll, and what pins and vetoes do to its explanation."""

import pytest
from django.core.exceptions import ValidationError

from fairvote.polls.models import Poll
from fairvote.polls.operations import (
    ItemDraft,
    ItemEdit,
    Refused,
    add_members,
    change_settings,
    close_poll,
    read_ballot,
    replace_ballot,
    revise_items,
    save_ratings,
    suggest_item,
)
from fairvote.polls.policy import ORGANIZER
from fairvote.polls.presenters.participation import participation
from tests.polls.helpers import (
    member_named,
    member_url,
    organizer_url,
    poll_with,
    ratings_of,
    set_status,
    text_of,
)
from tests.polls.results import read, section, trio, why_not_url
from tests.wording import known

pytestmark = pytest.mark.storage


def new_items(poll):
    return {progress.member.name: progress.new for progress in participation(poll, ORGANIZER)}


def test_a_withdrawn_item_is_in_no_result_and_no_share():
    poll = trio()
    set_status(poll, Curry="withdrawn")
    result = close_poll(poll)
    assert read(poll, None, part="interventions").endswith("after it was rated: Curry.")
    for part in "picks", "left-out", "table":
        assert "Curry" not in read(poll, None, part=part)
    assert (result.report["members"][2]["rrs"], result.report["shares_impossible"]) == (2, False)


def test_replacing_a_ballot_keeps_and_refuses_withdrawn_ratings():
    poll = trio()
    ana, (pizza, tacos, *_) = member_named(poll, "Ana"), poll.goods.values_list("pk", flat=True)
    set_status(poll, Pizza="withdrawn")
    with pytest.raises(ValidationError, match="“Pizza” has been withdrawn"):
        replace_ballot(poll, ana, {pizza: 1})
    replace_ballot(poll, ana, {tacos: 1})
    assert (read_ballot(poll, ana), ratings_of(poll, "Ana")) == (
        {tacos: 1},
        {"Pizza": 5, "Tacos": 1},
    )


def test_a_ballot_loaded_before_a_withdrawal_still_saves(client):
    poll = trio()
    form = dict.fromkeys(poll.goods.values_list("pk", flat=True), 2)
    set_status(poll, Pizza="withdrawn")
    assert "4 of 4 rated" in text_of(client.post(member_url("autosave", poll), form))


def test_an_item_is_new_only_to_those_who_came_before_it(rated_poll):
    revise_items(rated_poll, add=[ItemDraft("Stew")])
    add_members(rated_poll.group, ["Dee"])
    assert new_items(rated_poll) == {"Ana": 1, "Ben": 1, "Cy": 1, "Dee": 0}
    set_status(rated_poll, Stew="withdrawn")
    assert not any(new_items(rated_poll).values())


def test_a_restored_item_is_new_to_those_who_have_not_rated_it():
    poll = poll_with({"Ana": [1, 2], "Ben": [1, None]}, k=1)
    set_status(poll, B="withdrawn")
    set_status(poll, B="running")
    assert new_items(poll) == {"Ana": 0, "Ben": 1}


@pytest.mark.parametrize(
    ("statuses", "message"),
    [
        ({"A": "pinned", "B": "pinned", "C": "pinned"}, "would pick 2, with 3 pinned"),
        ({"A": "vetoed", "B": "withdrawn"}, "would pick 2 of only 1"),
        ({"A": "lost"}, "Choose one of: running"),
    ],
)
def test_a_poll_always_keeps_a_possible_result(statuses, message):
    poll = poll_with({"Ana": [1, 2, 3]}, k=2)
    with pytest.raises(ValidationError, match=message):
        set_status(poll, **statuses)
    assert set(poll.goods.values_list("status", flat=True)) == {"running"}


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"items": "Stew\nstew", "k": 2}, "listed twice"),
        ({"items": "Stew\nSOUP", "k": 2}, "“Soup” was withdrawn"),
        ({"items": "Stew", "k": 6}, "would pick 6 of only 5"),
        ({"items": "Stew", "k": 10**30}, "of only 5"),
    ],
)
def test_a_refused_list_changes_nothing_and_keeps_what_was_typed(client, form, message):
    poll = trio()
    set_status(poll, Soup="withdrawn")
    page = client.post(organizer_url("items", poll), form)
    assert (page.status_code, message in text_of(page), "Stew" in page.text) == (422, True, True)
    assert (poll.goods.count(), Poll.objects.get().k) == (5, 3)


def test_k_changes_and_the_ratings_stay(client):
    poll = trio()
    client.post(organizer_url("items", poll), {"k": 4})
    assert close_poll(poll).report["selected"] == ["Pizza", "Tacos", "Burgers", "Curry"]


def test_another_polls_item_cannot_be_edited(poll, rated_poll):
    with pytest.raises(ValidationError, match="has no item"):
        revise_items(poll, edit={rated_poll.goods.first().pk: ItemEdit("Mine")})


def test_a_closed_polls_items_are_fixed(client, closed_poll):
    page = client.post(organizer_url("items", closed_poll), {"items": "Stew", "k": 1})
    assert "takes no more changes" in text_of(page)


def test_members_suggest_only_where_allowed(client, poll):
    url = member_url("suggest", poll)
    assert "takes no suggestions" in text_of(client.post(url, {"name": "Stew"}))
    assert url not in client.get(member_url("ballot", poll)).text
    change_settings(poll, allows_suggestions=True)
    assert url in client.get(member_url("ballot", poll)).text
    assert "must be a web address" in text_of(client.post(url, {"name": "X", "link": "data:x"}))
    client.post(url, {"name": "Stew"})
    assert "Stew Suggested by Ana" in text_of(client.get(organizer_url("items", poll)))
    assert "Ana" not in text_of(client.get(member_url("ballot", poll, "Ben")))


def test_one_member_cannot_flood_the_ballot(poll, ana, monkeypatch):
    monkeypatch.setattr("fairvote.polls.operations.nominations.MAX_SUGGESTIONS", 1)
    change_settings(poll, allows_suggestions=True)
    suggest_item(poll, ana, ItemDraft("Stew"))
    with pytest.raises(Refused, match="the most for one member"):
        suggest_item(poll, ana, ItemDraft("Pie"))


def test_a_members_own_finish_removes_the_organizers_label(poll, ana, curry):
    save_ratings(poll, ana, {curry: 1}, by_organizer=True)
    save_ratings(poll, ana, {curry: 2})
    assert ana.seats.get().entered_by_organizer
    replace_ballot(poll, ana, {curry: 2})
    assert not ana.seats.get().entered_by_organizer


def test_the_result_tells_of_pins_and_vetoes_and_stays_true(client):
    poll = trio()
    set_status(poll, Soup="pinned", Curry="vetoed")
    page = read(poll, "Cy")
    assert poll.result.report["selected"] == ["Pizza", "Tacos", "Soup"]
    for sentence in (
        "The organizer pinned: Soup. The organizer vetoed: Curry.",
        "no list gives everyone what taking turns would",
        "1 of 3 people gets less than taking turns",
        "That is 100% of the 2 you would get by choosing alone",
        "no other list that keeps to the pins and vetoes is better",
    ):
        assert sentence in page
    assert known("No other list is better for someone") not in page
    assert read(poll, "Ana", part="ideal").endswith("Pizza 5 Tacos 4 Total 9")
    assert "The organizer vetoed: Curry." in read(poll, "Ana", part="share-text")
    assert "The organizer vetoed it" in section(client.get(why_not_url(poll, "Cy", "Curry")))
    assert "In Burgers Out" in section(client.get(why_not_url(poll, "Cy", "Burgers")))


def test_pins_that_fill_every_place_are_the_answer_to_why_not(client):
    poll = trio(k=1)
    set_status(poll, Soup="pinned")
    assert "ruled out everything that you rated above 0" in read(poll, "Ana", part="card")
    assert "pinned every pick" in section(client.get(why_not_url(poll, "Ana", "Pizza")))
