"""The phase in which members add the items, and the order in which they then rate them."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from fairvote.polls import operations as do
from fairvote.polls.kinds import KINDS, PICKS
from fairvote.polls.models import Poll
from fairvote.polls.operations import ItemDraft, Refused
from fairvote.polls.operations.nominations import start_due_ratings
from fairvote.polls.round_titles import group_name, next_title
from tests.polls.club import fresh
from tests.polls.exports import by_name
from tests.polls.helpers import (
    member_named,
    member_url,
    next_round,
    organizer_url,
    pass_deadline,
    poll_with,
    text_of,
)
from tests.polls.results import section, trio
from tests.wording import known


def nominating(**options):
    usual = {"title": "Books", "k": 1, "items": [], "members": ["Ana", "Ben"], "nominations": True}
    return do.create_poll(do.PollDraft(**usual | options))


def nominate(poll, who, *names):
    return [do.suggest_item(poll, member_named(poll, who), ItemDraft(name)) for name in names]


def end_nominations(poll):
    now = timezone.now()
    Poll.objects.filter(pk=poll.pk).update(rating_starts=now, changed_at=now - timedelta(hours=1))


def test_the_api_plays_the_phase_as_the_manual_says(client):
    def call(method, path, token="", body=None):
        options = {
            "content_type": "application/json",
            "headers": {"Authorization": f"Bearer {token}"},
        }
        return getattr(client, method)(f"/api/v1/polls/{path}", body, **options)

    body = {"title": "Books", "k": 1, "items": [], "members": ["Ana", "Ben"]}
    assert call("post", "", body=body).status_code == 400
    made = call("post", "", body=body | {"nominations": True}).json()
    poll, owner, (ana, ben) = (
        made["id"],
        made["organizer_token"],
        [m["token"] for m in made["members"]],
    )
    assert call("post", f"{poll}/start-rating/", owner).status_code == 409
    first = call("post", f"{poll}/items/", ana, {"name": "The Hobbit"}).json()
    second = call("post", f"{poll}/items/", ben, {"name": "Hobbit"}).json()
    assert (second["similar"], second["is_own"], second["suggested_by"]) == (
        ["The Hobbit"],
        True,
        None,
    )
    assert call("patch", f"{poll}/items/{first['id']}/", ben, {"name": "x"}).status_code == 403
    assert (
        call("patch", f"{poll}/items/{first['id']}/", ana, {"status": "pinned"}).status_code == 403
    )
    assert (
        call("patch", f"{poll}/items/{first['id']}/", ana, {"note": "Short"}).json()["note"]
        == "Short"
    )
    assert call("delete", f"{poll}/items/{first['id']}/", ben).status_code == 409
    assert call("delete", f"{poll}/items/{second['id']}/", ben).status_code == 204
    ballot = {"ratings": {first["id"]: 4}}
    for method, path, token in (
        ("put", "ballot/", ana),
        ("post", "close/", owner),
        ("get", "result/", ana),
    ):
        assert (
            call(method, f"{poll}/{path}", token, ballot if method == "put" else None).status_code
            == 409
        )
    for _ in range(2):
        assert call("post", f"{poll}/start-rating/", owner).json()["phase"] == "rating"
    assert call("put", f"{poll}/ballot/", ana, ballot).status_code == 200
    assert call("post", f"{poll}/items/", ben, {"name": "Late"}).status_code == 409
    assert call("delete", f"{poll}/items/{first['id']}/", ana).status_code == 409


def test_each_member_has_a_limit_and_withdrawing_frees_a_place():
    poll = nominating(nomination_limit=2)
    dune, _emma = nominate(poll, "Ana", "Dune", "Emma")
    with pytest.raises(Refused, match="Withdraw one"):
        nominate(poll, "Ana", "Walden")
    do.withdraw_nomination(poll, member_named(poll, "Ana"), dune)
    nominate(poll, "Ana", "Walden")
    assert [good.name for good in poll.goods.all()] == ["Emma", "Walden"]


def test_nominations_are_not_marked_as_new_on_a_blank_ballot(client):
    nominate(poll := nominating(), "Ana", "Dune", "Emma")
    do.start_rating(poll)
    assert known("item is new") not in (
        page := text_of(client.get(member_url("ballot", poll, "Ben")))
    )
    assert known("items are new") not in page


@pytest.mark.parametrize(
    ("name", "is_alike"),
    [
        ("Lord of the Rings", True),
        ("The Lord of the Ring", True),
        ("The Lord of the Rings: Illustrated", True),
        ("the lord of the rings by Tolkien", True),
        ("Lord of the Flies", False),
        ("Toy Story 3", False),
    ],
)
def test_near_duplicates_are_told_from_different_items(name, is_alike):
    nominate(poll := nominating(), "Ana", "The Lord of the Rings", "Toy Story 2")
    assert bool(do.similar_items(poll, ItemDraft(name))) == is_alike


def test_the_page_asks_before_adding_a_near_duplicate_and_keeps_what_was_typed(client):
    nominate(poll := nominating(), "Ana", "The Hobbit")
    url, form = member_url("suggest", poll, "Ben"), {"name": "Hobit", "note": "Dragons"}
    page = client.post(url, form)
    assert "That looks like “The Hobbit”" in section(page, "alike")
    assert ('value="Dragons"' in page.text, poll.goods.count()) == (True, 1)
    client.post(url, form | {"anyway": ""})
    assert poll.goods.last().note == "Dragons"
    assert "already on the list" in text_of(client.post(url, {"name": "the hobbit"}))


@pytest.mark.parametrize(
    ("link", "title"),
    [
        ("https://en.wikipedia.org/wiki/The_Princess_Bride_(film)", "The Princess Bride (film)"),
        ("en.wikipedia.org/wiki/Am%C3%A9lie", "Amélie"),
        ("https://www.goodreads.com/book/show/5907.The_Hobbit?from=x", "The Hobbit"),
        ("https://www.goodreads.com/book/show/44767458-dune", "Dune"),
        ("letterboxd.com/film/the-princess-bride/", "The princess bride"),
        (
            "https://www.amazon.com/Leaves-Grass-Whitman/dp/0486456765/ref=sr_1_1",
            "Leaves Grass Whitman",
        ),
        ("www.imdb.com/title/tt0093779/", None),
        ("https://youtu.be/dQw4w9WgXcQ", None),
        ("https://example.org", None),
    ],
)
def test_a_pasted_link_gives_a_title_or_a_question_and_never_a_name(link, title):
    poll = nominating()
    for read in lambda: nominate(poll, "Ana", link)[0], lambda: PICKS.read_items(link)[0]:
        if title is None:
            with pytest.raises(ValidationError, match="called\\? Type its name"):
                read()
        else:
            item = read()
            assert (item.name, item.link.partition("://")[2]) == (
                title,
                link.removeprefix("https://"),
            )


def test_the_deadline_starts_the_rating():
    nominate(poll := nominating(), "Ana", "Dune", "Emma")
    end_nominations(poll)
    start_due_ratings()
    assert fresh(poll).phase == "rating"


def test_after_the_deadline_a_rating_counts_and_a_nomination_does_not_even_with_no_worker():
    dune, _emma = nominate(poll := nominating(), "Ana", "Dune", "Emma")
    end_nominations(poll)
    do.save_ratings(fresh(poll), member_named(poll, "Ben"), {dune.pk: 3})
    with pytest.raises(Refused, match="nominations are over"):
        nominate(fresh(poll), "Ben", "Walden")


def test_with_too_few_at_the_deadline_everyone_is_told_and_one_more_starts_it(
    client, django_assert_num_queries
):
    nominate(poll := nominating(), "Ana", "Dune")
    end_nominations(poll)
    start_due_ratings()
    with django_assert_num_queries(1):
        start_due_ratings()
    assert "starts with one more nomination" in text_of(client.get(member_url("ballot", poll)))
    assert "needs at least 2" in text_of(client.get(poll.organizer_url))
    nominate(fresh(poll), "Ben", "Emma")
    assert fresh(poll).phase == "rating"


def test_the_organizer_can_go_on_with_fewer_picks(client):
    nominate(poll := nominating(k=5), "Ana", "Dune", "Emma", "Walden")
    assert "Start the rating, and pick only 2" in text_of(client.get(poll.organizer_url))
    refused = client.post(organizer_url("start-rating", poll), follow=True)
    assert "Only 3 items are on the list, and the poll would pick 5" in text_of(refused)
    client.post(organizer_url("start-rating", poll), {"k": "2"})
    assert (fresh(poll).phase, fresh(poll).k) == ("rating", 2)


def test_limits_on_categories_are_checked_only_when_the_rating_starts():
    poll = nominating(quotas=[{"category": "Poetry", "at_least": 1, "at_most": None}])
    nominate(poll, "Ana", "Dune", "Emma")
    with pytest.raises(ValidationError, match="Poetry: at least 1"):
        do.start_rating(poll)
    do.suggest_item(poll, member_named(poll, "Ben"), ItemDraft("Odes", categories=["Poetry"]))
    do.start_rating(poll)
    assert poll.phase == "rating"


def test_the_rating_must_have_time_between_the_two_deadlines():
    poll, soon = nominating(), timezone.now() + timedelta(days=2)
    with pytest.raises(ValidationError, match="close after the nominations end"):
        do.change_settings(poll, rating_starts=soon, deadline=soon - timedelta(days=1))
    assert fresh(poll).rating_starts is None


def test_carried_ratings_make_no_result_while_members_still_nominate(client):
    poll = next_round(poll_with({"Ana": [5, 3, 1]}, k=1, live_results=True), k=3, nominations=True)
    with pytest.raises(Refused):
        do.read_result(poll)
    pass_deadline(poll)
    assert "before the rating started" in text_of(client.get(poll.organizer_url))
    assert fresh(poll).result is None


@pytest.mark.parametrize("names", [[], ["Dune"]])
@pytest.mark.parametrize("terms", [{"k": 3}, {"k": None, "kind": "private"}])
def test_an_unfinished_list_survives_every_download_and_a_restore(client, names, terms):
    nominate(poll := nominating(nomination_limit=5, **terms), "Ana", *names)
    do.change_settings(poll, rating_starts=timezone.now() + timedelta(days=2))
    for page in (
        "organizer-csv",
        "organizer-xlsx",
        "organizer-result",
        "items",
        "poll-settings",
        "reminder",
    ):
        assert client.get(organizer_url(page, poll)).status_code == 200, page
    export = do.export_poll(poll)
    assert "Restore the poll" in text_of(client.post("/upload/", {"cells": json.dumps(export)}))
    restored = do.restore_export(do.read_upload(json.dumps(export))).poll
    assert by_name(do.export_poll(restored)) == by_name(export)
    assert restored.phase == "nominating"


def test_a_poll_of_questions_cannot_begin_with_nominations():
    with pytest.raises(ValidationError, match="cannot begin with nominations"):
        nominating(kind="decisions", k=None)


def order_on_ballot(client, poll, name):
    return re.findall(
        r"<legend[^>]*><bdi>([^<]*)", client.get(member_url("ballot", poll, name)).text
    )


def test_each_member_keeps_an_order_of_their_own_unless_it_is_fixed(client):
    items = [f"Book {n}" for n in range(12)]
    poll = poll_with({"Ana": [1] * 12, "Ben": [1] * 12}, k=1, items=items)
    ana, ben = (order_on_ballot(client, poll, name) for name in ("Ana", "Ben"))
    assert (sorted(ana), len({tuple(ana), tuple(ben), tuple(items)})) == (sorted(items), 3)
    do.revise_items(poll, add=[ItemDraft("Late")])
    assert order_on_ballot(client, poll, "Ana") == [*ana, "Late"]
    headers = {"Authorization": f"Bearer {member_named(poll, 'Ben').token}"}
    listed = client.get(f"/api/v1/polls/{poll.pk}/items/?order=own", headers=headers).json()
    assert [item["name"] for item in listed["results"]] == [*ben, "Late"]
    do.change_settings(poll, fixed_order=True)
    assert order_on_ballot(client, poll, "Ana") == [*items, "Late"]


def test_choosing_another_kind_keeps_what_was_typed(client):
    page = client.post("/other-kind/", {"kind": "budget", "title": "Trip", "items": "Boat: 12"})
    assert ('value="Trip"' in page.text, "Boat: 12</textarea>" in page.text) == (True, True)
    assert (page.status_code, "Budget" in text_of(page), Poll.objects.count()) == (200, True, 0)


def test_categories_can_be_headings():
    items = KINDS["quotas"].read_items("Odes | Poetry\nThriller:\nRebecca\nClassic:\nEmma\nrebecca")
    found = {item.name: item.categories for item in items}
    assert found == {"Odes": ["Poetry"], "Rebecca": ["Thriller", "Classic"], "Emma": ["Classic"]}


@pytest.mark.parametrize(
    ("title", "following"),
    [
        ("Book club: January", "Book club: February"),
        ("Book club: January, round 3", "Book club: April"),
        ("December 2026 films", "January 2027 films"),
        ("Dinners, week 9", "Dinners, week 10"),
        ("Films of 1999", "Films of 1999, round 2"),
        ("Books, round 2", "Books, round 3"),
    ],
)
def test_the_next_round_gets_a_sensible_title(title, following):
    assert next_title(title, timezone.now()) == following


def test_after_a_long_pause_the_title_takes_todays_month_and_the_group_has_none():
    assert next_title("Club: May", datetime(2020, 5, 1, tzinfo=UTC)) == f"Club: {timezone.now():%B}"
    assert [group_name(t) for t in ("Book club: May 2027", "May")] == ["Book club", "May"]


def test_nominating_an_earlier_pick_is_pointed_out(client):
    poll = next_round(trio(k=1), nominations=True)
    url, name = member_url("suggest", poll, "Ana"), poll.previous.result.summary["picks"][0]
    assert "has picked before" in section(client.post(url, {"name": name}), "alike")
    client.post(url, {"name": name, "anyway": ""})
    assert poll.goods.filter(name=name).exists()
