"""What a result says of loved picks, of groups and of ties, to those who won and those who lost."""

import json
import re

import pytest
from django.test import Client

from allocation import CoreCheck
from allocation.formats import read as read_file
from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import change_rule, close_poll, export_poll, restore_export
from tests.polls.helpers import organizer_url, poll_with, set_status, text_of
from tests.polls.results import read, section, url_for, why_not_url

FILMS = ["Up", "Cars", "Coco", "Brave", "Soul", "Vertigo", "Casablanca", "Jaws"]
CHILD, PARENT = [5, 5, 5, 5, 4, 1, 0, 0], [2, 3, 2, 2, 2, 5, 4, 0]
FAMILY = {"Ana": CHILD, "Ben": CHILD, "Cy": CHILD, "Pat": PARENT}
CLUB = {**dict.fromkeys(["Ana", "Ben", "Cy"], (5, 4, 1)), **dict.fromkeys(["Di", "Ed"], (1, 1, 5))}


def family(rule="nash-ejr", **options):
    return poll_with(FAMILY, k=4, items=FILMS, rule=rule, **options)


def api(poll, name, path="result/"):
    token = poll.group.members.get(name=name).token if name else poll.group.organizer_token
    headers = {"Authorization": f"Bearer {token}"}
    return Client().get(f"/api/v1/polls/{poll.pk}/{path}", headers=headers).json()


def test_the_parent_is_told_what_they_got_and_that_it_was_owed():
    poll = family()
    assert "All 4 people get something that they love." in read(poll, "Pat", part="summary")
    assert read(poll, "Pat", part="card").startswith(
        "You get something that you love: “Vertigo”. With 4 picks among 4 "
        "people, you were owed one that you love. “Vertigo” is on the list because it was owed"
    )


def test_the_others_learn_that_a_pick_was_owed_but_not_to_whom():
    poll = family()
    assert read(poll, "Ana", part="owed").startswith("“Vertigo” is here because it was owed")
    assert "Pat" not in read(poll, "Ana")
    assert api(poll, "Ana")["owed"] == ["Vertigo"]


def test_a_loss_under_another_rule_never_reads_as_a_success():
    poll = family("auto")
    summary, card = (read(poll, "Pat", part=part) for part in ("summary", "card"))
    assert summary.startswith("3 of 4 people get something that they love, and 1 does not.")
    assert "You get nothing that you love. The best for you is “Cars”, which you rated 3." in card
    assert card.index("falls short") < card.index("compare totals") < card.index("taking turns")
    assert "Nothing they love" in read(poll, None, part="everyone")
    assert "and 1 does not." in read(poll, "Ana", part="share-text")


@pytest.mark.parametrize(
    ("reader", "public", "item", "name"),
    [
        ("Ana", False, False, False),
        ("Pat", False, True, False),
        ("Ana", True, True, True),
        (None, False, True, True),
    ],
)
def test_who_is_told_the_item_and_the_members_behind_a_broken_claim(reader, public, item, name):
    poll = family("auto", ratings_public=public)
    notice = read(poll, reader, part="unrepresented")
    assert "1 person gets less than they were owed." in notice
    assert ("Vertigo" in notice, "Pat" in notice) == (item, name)
    assert api(poll, reader)["unrepresented"] == {
        "item": "Vertigo" if item else None,
        "level": 1,
        "members": 1,
    }


@pytest.mark.usefixtures("as_in_a_large_group")
def test_only_a_blocking_group_and_the_organizer_learn_what_it_would_pick():
    ratings = {"Ana": [5, 5, 0], "Ben": [0, 0, 4]}
    poll = poll_with(ratings, k=2, items=["Up", "Cars", "Jaws"], rule="popular")
    for reader, items in ("Ana", []), ("Ben", ["Jaws"]), (None, ["Jaws"]):
        checks = read(poll, reader, part="checks")
        assert "1 person would do better on their own." in checks
        assert ("Jaws" in checks, "Ben" in checks) == (bool(items), reader is None)
        assert api(poll, reader)["core"] == {"stable": False, "items": items, "members": 1}
    fair = poll_with(ratings, k=2, items=["Up", "Cars", "Jaws"], rule="nash-ejr")
    assert "1 person would do better on their own." in read(fair, "Ana", part="popular")
    assert api(fair, "Ana")["rules"]["popular"]["core"]["items"] == []


@pytest.mark.usefixtures("as_in_a_large_group")
def test_the_most_popular_list_gets_both_checks():
    popular = read(family(), "Ana", part="popular")
    assert "3 people would get something that they love." in popular
    assert "fewer picks that they love than they are owed" in popular
    assert "No group would do better on its own" in popular


@pytest.mark.usefixtures("as_in_a_large_group")
def test_a_check_that_ran_out_of_time_says_so(monkeypatch):
    monkeypatch.setattr(
        "allocation.explain.explanation.check_core", lambda *a, **k: CoreCheck(None)
    )
    poll = family()
    assert "One check ran out of time." in read(poll, part="checks")
    assert "Time ran out on checking" in read(poll, part="popular")
    assert "would do better on its own." not in read(poll, part="checks").replace(
        "whether some group would do better on its own.", ""
    )


def test_one_star_is_not_called_liking():
    poll = poll_with(CLUB, k=1, items=["Gone Girl", "Rebecca", "Odes"], rule="nash-ejr")
    page = read(poll, "Di")
    assert "3 of 5 people get something that they love, and 2 do not." in page
    assert "You get nothing that you love. You rated it 1." in page
    assert " like" not in read(poll, None, part="everyone")
    change_rule(poll, "auto")
    assert "nobody is owed it unless all love the same item" in read(poll, "Di")


def test_a_result_says_what_a_pin_made_it_give_up():
    poll = family()
    set_status(poll, Jaws="pinned")
    notice = read(poll, None, part="unrepresented")
    assert "3 people with a shared taste get less than they were owed." in notice
    assert "the largest claims were given up" in notice
    assert "Together you were owed 3 picks that you love" in read(poll, "Ana", part="card")
    assert "You get something that you love: “Vertigo”" in read(poll, "Pat", part="card")


@pytest.mark.usefixtures("as_in_a_large_group")
def test_a_tie_names_everything_that_tied():
    poll = poll_with({"Ana": [4, 4, 4, 1], "Ben": [3, 3, 3, 2]}, k=1, rule="nash-ejr")
    lots = "There was a tie between “A”, “B” and “C”, and lots were drawn."
    assert read(poll, part="lots") == lots
    assert lots in read(poll, part="share-text")
    [winner] = api(poll, "Ana")["selected"]
    assert f"{winner} Drawn" in read(poll, part="tie")
    assert read(poll, part="tie").count("Drawn") == 1


@pytest.mark.usefixtures("as_in_a_large_group")
def test_why_not_says_that_a_group_would_lose_its_pick(client):
    ratings = {"Ana": [5, 0, 3], "Ben": [5, 0, 3], "Cy": [0, 5, 3], "Di": [0, 5, 3]}
    close_poll(poll := poll_with(ratings, k=2, rule="nash-ejr"))
    assert "It would cost some group a pick" in section(client.get(why_not_url(poll, "Ana", "C")))


@pytest.mark.parametrize(
    ("kind", "rule"),
    [
        ("picks", "nash-ejr"),
        ("quotas", "nash-ejr"),
        ("budget", "auto"),
        ("decisions", "auto"),
        ("private", "auto"),
    ],
)
def test_the_pages_propose_the_rule_only_where_it_works(client, kind, rule):
    page = client.get(f"/?kind={kind}").text
    assert ('value="nash-ejr"' in page) == (rule == "nash-ejr")
    assert re.search(rf'value="{rule}"[^>]*checked', page)
    items = {"budget": "A: 1", "decisions": "Q?\nA"}.get(kind, "A")
    client.post(f"/?kind={kind}", {"title": "T", "items": items, "k": 1, "budget": "5"})
    assert Poll.objects.get().rule == rule


def test_the_api_still_defaults_to_auto(client):
    body = {"title": "T", "k": 1, "items": ["A"]}
    assert client.post("/api/v1/polls/", body, content_type="application/json").status_code == 201
    assert Poll.objects.get().rule == "auto"


def test_other_kinds_refuse_the_rule_wherever_it_can_be_named(client):
    cause, as_json = "needs a number of picks", {"content_type": "application/json"}
    body = {"title": "T", "kind": "private", "items": ["A"]}
    assert cause in client.post("/api/v1/polls/", body | {"rule": "nash-ejr"}, **as_json).text
    solve = {"values": [[1]], "kind": "private", "rule": "nash-ejr"}
    assert cause in client.post("/api/v1/solve/", solve, **as_json).json()["rule"][0]
    client.post("/api/v1/polls/", body, **as_json)
    poll = Poll.objects.get()
    changed = client.post(organizer_url("change-rule", poll), {"rule": "nash-ejr"}, follow=True)
    assert cause in text_of(changed)
    assert 'value="nash-ejr"' not in changed.text
    export = export_poll(poll) | {"rule": "nash-ejr"}
    assert cause in client.post("/api/v1/polls/import/", export, **as_json).text
    assert Poll.objects.get().rule == "auto"


def test_an_export_is_verified_and_restored_under_the_rule(client):
    close_poll(poll := family())
    export = export_poll(poll)
    result = export["result"]
    assert (result["meets_ejr"], result["core"]["stable"], result["owed"]) == (
        True,
        True,
        ["Vertigo"],
    )
    restored = restore_export(read_file(json.dumps(export)))
    assert (restored.notes, restored.poll.result.report) == ([], result)
    for forged in {"selected": FILMS[:4]}, {"meets_ejr": False}:
        answer = client.post(
            "/api/v1/polls/import/",
            export | {"result": result | forged},
            content_type="application/json",
        )
        assert answer.status_code == 400


def test_a_result_stored_by_the_first_release_gets_the_same_honest_words():
    poll = family("auto")
    now = {part: read(poll, "Pat", part=part) for part in ("unrepresented", "card")}
    later = {"groups_impossible", "meets_ejr", "unrepresented", "core", "owed", "tied", "loved"}
    later |= {"loved_picks", "loved_due", "blocks", "nash-ejr", "version", "compared"}
    stored = json.loads(
        json.dumps(poll.result.report), object_hook=lambda d: {k: d[k] for k in d if k not in later}
    )
    Result.objects.update(report=stored)
    assert {part: read(poll, "Pat", part=part) for part in now} == now
    page = section(Client().get(url_for(poll, None)))
    assert "not enough for all of them" not in page
    assert "ran out of time" not in page
