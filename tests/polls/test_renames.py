"""Whoever rated an item is told if it has become something else."""

import json

import pytest
from django.test import Client

from allocation import InputError
from allocation.formats import read as read_file
from fairvote.polls import operations as do
from fairvote.polls.operations.files.restore_group import restore_export
from fairvote.polls.renames import MOST_FORMER_NAMES, is_correction
from tests.polls.admin.helpers import POLLS, submit
from tests.polls.helpers import (
    account_for,
    member_named,
    member_url,
    next_round,
    organizer_url,
    poll_with,
    text_of,
)
from tests.polls.results import read
from tests.wording import known

ON_BALLOT = "Renamed after it was rated. It was “Picnic”."
ON_RESULT = "The organizer renamed “Picnic” to “Chores” after it was rated."


@pytest.fixture
def poll():
    return poll_with(
        {"Ana": [5, 1, None], "Ben": [5, 2, None]}, k=1, items=["Picnic", "Zoo", "Spa"]
    )


def api(poll, method, path, body=None, token=None):
    headers = {"Authorization": f"Bearer {token or poll.group.organizer_token}"}
    url = f"/api/v1/polls/{poll.pk}/{path}/"
    return Client().generic(method, url, json.dumps(body), "application/json", headers=headers)


def by_api(poll, good, name):
    assert api(poll, "PATCH", f"items/{good.pk}", {"name": name}).status_code == 200


def by_page(poll, good, name):
    Client().post(organizer_url("item", poll, good.pk), {"name": name, "status": "running"})


def by_admin_poll(poll, good, name):
    submit(account_for(poll, "owner"), f"{POLLS}{poll.pk}/change/", **{"goods-0-name": name})


def by_admin_item(poll, good, name):
    submit(account_for(poll, "owner"), f"/admin/polls/good/{good.pk}/change/", name=name)


def rename(poll, *names):
    for name in names:
        by_api(poll, poll.goods.first(), name)
    return poll.goods.first().renamed_from


def ballot(poll):
    return text_of(Client().get(member_url("ballot", poll)))


@pytest.mark.parametrize("way", [by_api, by_page, by_admin_poll, by_admin_item])
def test_raters_are_told_however_it_was_renamed(poll, way):
    way(poll, poll.goods.first(), "Chores")
    ana = member_named(poll, "Ana").token
    assert f"Chores {ON_BALLOT}" in ballot(poll)
    assert api(poll, "GET", "items", token=ana).json()["results"][0]["renamed_from"] == ["Picnic"]
    assert read(poll, part="interventions") == ON_RESULT
    assert ON_RESULT in read(poll, part="share-text")
    renamed = api(poll, "GET", "result", token=ana).json()["renamed"]
    assert renamed == [{"name": "Chores", "from": ["Picnic"]}]


def test_a_typo_and_an_unrated_item_stay_quiet(poll):
    rename(poll, "picnik!")
    by_api(poll, poll.goods.last(), "Gym")
    assert known("enamed") not in ballot(poll) + read(poll)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("Resturant", "Restaurant"), ("Teh Hobbit", "The Hobbit"), ("cafe", "Café")),
        *(("Icecream", "Ice cream"), ("Enders Game", "Ender's Game"), ("Дюнна", "Дюна")),
    ],
)
def test_corrections(old, new):
    assert is_correction(old, new)
    assert is_correction(new, old)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("Cat", "Car"), ("Plan A", "Plan B"), ("Tuesday", "Thursday"), ("Pizza", "No pizza")),
        *(("Dinner on May 3", "Dinner on May 4"), ("Pay 1.50", "Pay 150"), ("C", "C++")),
        *(("Austria", "Australia"), ("北京烤鸭店", "北京烤鱼店"), ("Night 🍕", "Night 🧹")),
        ("Shall we sell the old boat? Yes", "Shall we sell the old boat? No"),
    ],
)
def test_other_things(old, new):
    assert not is_correction(old, new)


def test_small_steps_add_up(poll):
    assert rename(poll, "Picnik") == []
    assert "Picnic" in rename(poll, "Pisnik", "Pasnik")


def test_a_rename_that_is_undone_counts_only_if_anyone_rated_meanwhile(poll):
    assert rename(poll, "Chores", "Picnic") == []
    rename(poll, "Chores")
    do.save_ratings(poll, member_named(poll, "Ben"), {poll.goods.first().pk: 0})
    assert rename(poll, "Picnic") == ["Chores"]


def test_many_renames_do_not_push_out_the_first(poll):
    for number in range(MOST_FORMER_NAMES + 2):
        do.save_ratings(poll, member_named(poll, "Ben"), {poll.goods.first().pk: number % 2})
        names = rename(poll, f"Plan {number}")
    assert (names[0], names[-1], len(names)) == ("Picnic", "Plan 10", MOST_FORMER_NAMES)


def test_a_new_question_counts():
    items = [do.ItemDraft(name, question="Keep the boat?") for name in ("Yes", "No")]
    poll = poll_with({"Ana": [5, 0]}, k=None, items=items)
    for good in poll.goods.all():
        api(poll, "PATCH", f"items/{good.pk}", {"question": "Sell the boat?"})
    assert "It was “Keep the boat? Yes”." in ballot(poll)


@pytest.mark.parametrize("carries", [True, False])
def test_the_notice_follows_ratings_into_the_next_round(poll, carries):
    rename(poll, "Chores")
    assert (ON_BALLOT in ballot(next_round(poll, keep="all", carry_ratings=carries))) is carries


@pytest.mark.parametrize("is_closed", [True, False])
@pytest.mark.parametrize("export", [do.export_poll, lambda poll: do.export_group(poll.group)])
def test_it_survives_export_and_restore(poll, export, is_closed):
    rename(poll, "Chores")
    if is_closed:
        do.close_poll(poll)
    restored = restore_export(read_file(json.dumps(export(poll)).encode())).poll
    assert is_closed or ON_BALLOT in ballot(restored)
    assert read(restored, part="interventions") == ON_RESULT


@pytest.mark.parametrize("names", ["Picnic", [""], ["a\0b"], [1], list("abcdefghijk")])
def test_an_export_with_odd_former_names_is_refused(poll, names):
    export = do.export_poll(poll)
    export["items"][0]["former_names"] = names
    with pytest.raises(InputError, match="former_names"):
        read_file(json.dumps(export).encode())
