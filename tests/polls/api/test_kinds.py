"""The other kinds of poll in the API: creating, exporting, importing, uploading and solving."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from allocation.formats import read
from fairvote.polls.models import Poll
from fairvote.polls.operations import close_poll, delete_ratings, export_poll, reopen_poll
from tests.kinds import MEMBERS, POLLS
from tests.polls.helpers import member_named
from tests.polls.kinds import edit, rated

ELECTION = b"""META
key;value
budget;100.5
currency;PLN
vote_type;approval
PROJECTS
project_id;cost;name;selected
1;60.25;Park;1
2;40.25;Pool;0
3;41;Path;0
VOTES
voter_id;vote
a;1
b;1,3
c;2,3
"""


def call(method, route, body=None, token=None):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    send = getattr(Client(), method)
    return send(f"/api/v1/{route}", body, content_type="application/json", headers=headers)


def send_file(route, content, name, **fields):
    return Client().post(f"/api/v1/{route}", {"file": SimpleUploadedFile(name, content), **fields})


def test_amounts_stay_exact_where_floats_would_not():
    items = [{"name": "A", "cost": 0.1}, {"name": "B", "cost": 0.2}, {"name": "C", "cost": 0.29}]
    body = {"title": "T", "budget": 0.3, "currency": "$", "items": items, "members": ["Ana"]}
    made = call("post", "polls/", body).json()
    route, token = f"polls/{made['id']}/", made["organizer_token"]
    assert [item["cost"] for item in made["items"]] == [0.1, 0.2, 0.29]
    ratings = {item["id"]: 3 for item in made["items"]}
    call("put", f"{route}ballot/", {"ratings": ratings}, made["members"][0]["token"])
    assert call("patch", route, {"budget": 0.305}, token).status_code == 400
    assert call("patch", route, {"budget": 0.31}, token).json()["budget"] == 0.31
    result = call("post", f"{route}close/", None, token).json()
    assert result["selected"] == ["A", "B"]
    assert result["budget"] == {"limit": 0.31, "spent": 0.3, "left": 0.01, "currency": "$"}
    assert result["members"][0]["meets_prop1"] is None


def test_changing_an_item_keeps_its_categories_and_names_a_conflict():
    poll = rated("quotas", quotas="Classic: at least 2")
    route = f"polls/{poll.pk}/items/{poll.goods.get(name='Emma').pk}/"
    token = poll.group.organizer_token
    assert call("patch", route, {"note": "Long"}, token).json()["categories"] == ["Classic"]
    refused = call("patch", route, {"status": "vetoed"}, token)
    assert refused.status_code == 400
    assert "“Classic: at least 2”" in refused.json()["quotas"][0]


def without_ids(part):
    if isinstance(part, dict):
        return {key: without_ids(value) for key, value in part.items() if key != "id"}
    return list(map(without_ids, part)) if isinstance(part, list) else part


@pytest.mark.parametrize("deleting", [0, 1, 3])
@pytest.mark.parametrize("kind", POLLS)
@pytest.mark.slow
def test_an_export_comes_back_as_it_left(kind, deleting):
    poll = rated(kind)
    close_poll(poll)
    reopen_poll(poll)
    edit(poll, poll.goods.all()[1].name, status="withdrawn")
    close_poll(poll)
    for name in MEMBERS[:deleting]:
        delete_ratings(member_named(poll, name))
    poll.refresh_from_db()
    export = export_poll(poll)
    answer = call("post", "polls/import/", export)
    assert answer.status_code == 201, answer.json()
    copy = Poll.objects.get(pk=answer.json()["id"])
    assert copy.kind == kind
    assert without_ids(export_poll(copy)) == without_ids(export)
    assert copy.result.summary["picks"] == poll.result.summary["picks"]


def test_an_export_whose_picks_break_the_budget_is_refused():
    poll = rated("budget")
    close_poll(poll)
    export = export_poll(poll) | {"result": None, "picks_before_deletion": ["Yacht"]}
    assert "does not keep to" in call("post", "polls/import/", export).json()["result"][0]


@pytest.mark.parametrize("kind", POLLS)
@pytest.mark.slow
def test_a_download_makes_the_same_poll_again(kind):
    poll = rated(kind)
    picks, token = close_poll(poll).summary["picks"], poll.group.organizer_token
    routes = {name: f"polls/{poll.pk}/ratings.{name}" for name in ("csv", "xlsx")}
    terms = {"budget": {"budget": "100"}, "quotas": {"k": 2}}.get(kind, {})
    for name, route in routes.items():
        content = call("get", route, token=token).content
        made = send_file("polls/upload/", content, f"a.{name}", title="T", kind=kind, **terms)
        copy = Poll.objects.get(pk=made.json()["id"])
        call("patch", f"polls/{copy.pk}/", {"quotas": poll.quotas}, copy.group.organizer_token)
        assert close_poll(copy).summary["picks"] == picks
        own = call("get", route, token=member_named(poll, "Cy").token).content
        assert read(own, f"a.{name}").ratings.members == ["Cy"]


def test_an_election_keeps_its_own_budget_unless_k_is_given():
    poll = Poll.objects.get(pk=send_file("polls/upload/", ELECTION, "a.pb", title="T").json()["id"])
    assert (poll.kind, poll.budget, poll.currency) == ("budget", 10050, "PLN")
    assert close_poll(poll).report["selected"] == ["Park", "Pool"]
    solved = send_file("solve/file/", ELECTION, "a.pb").json()
    assert (solved["selected"], solved["actual"]["dropped"]) == (["Park", "Pool"], ["Pool"])
    assert send_file("solve/file/", ELECTION, "a.pb", k=2).json()["selected"] == ["Park", "Path"]
    assert send_file("solve/file/", ELECTION, "a.pb", budget="41").json()["selected"] == ["Path"]


def test_the_upload_page_offers_an_elections_budget_and_reads_a_row_of_costs(client):
    preview = client.post("/upload/", {"file": SimpleUploadedFile("a.pb", ELECTION)})
    assert 'value="100.50\N{NO-BREAK SPACE}PLN"' in preview.text
    form = {"cells": "Name,A,B\nAna,5,4", "kind": "budget", "title": "T", "budget": "$2"}
    assert "A budget needs a row or column headed Cost." in client.post("/upload/", form).text
    form |= {"cells": "Name,A,B\nCost,2.01,1.5\nAna,5,4", "create": "closed"}
    assert "$1.50 of $2 is spent" in client.post("/upload/", form, follow=True).text


@pytest.mark.parametrize(
    ("fields", "selected"),
    [
        ({"budget": 3.5, "costs": [3, 2, 1.5]}, ["Item 2", "Item 3"]),
        (
            {"k": 1, "categories": [[], ["x"], []], "quotas": [{"category": "x", "at_least": 1}]},
            ["Item 2"],
        ),
        ({"questions": ["A", "B", "A"], "items": ["Yes", "Yes", "No"]}, ["No", "Yes"]),
        ({"kind": "private"}, ["Member 1", "Member 1", "Member 2"]),
    ],
)
def test_solving_without_a_poll(fields, selected):
    answer = call("post", "solve/", {"values": [[4, 5, 0], [1, 0, 4]], **fields})
    assert answer.json()["selected"] == selected


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"budget": 3}, "budget"),
        ({"budget": 3, "costs": [1]}, "costs"),
        ({"kind": "private", "k": 1}, "k"),
        ({"kind": "decisions"}, "kind"),
        ({"k": 1, "quotas": [{"category": "x"}]}, "quotas"),
    ],
)
def test_solving_refuses_terms_that_do_not_go_together(fields, field):
    answer = call("post", "solve/", {"values": [[4, 5]], **fields})
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_the_upload_page_says_when_a_downloads_costs_are_not_used(client):
    cells = "Member \\ Item,Park,Path\nCost \\ Item,4,5\nAna,1,2"
    assert "costs are not used" in client.post("/upload/", {"cells": cells}).text
    assert "not used" not in client.post("/upload/", {"cells": cells, "kind": "budget"}).text
