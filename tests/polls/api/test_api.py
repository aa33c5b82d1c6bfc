import pytest

from fairvote.polls.models import Poll
from tests import dinners
from tests.polls.helpers import organizer_url, poll_with
from tests.polls.working import work

POLLS = "/api/v1/polls/"


@pytest.fixture
def call(client):
    """Calls a poll's route as "organizer", as a named member, or with any other token."""

    def send(method, poll, route, who, body=None):
        tokens = dict(poll.group.members.values_list("name", "token"))
        token = {**tokens, "organizer": poll.group.organizer_token}.get(who, who)
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return getattr(client, method)(
            f"{POLLS}{poll.pk}/{route}/", body, content_type="application/json", headers=headers
        )

    return send


def test_a_whole_poll_runs_through_the_api(client, call):
    response = client.post(POLLS, dinners.NEW_POLL, content_type="application/json")
    assert response.status_code == 201
    created = response.json()
    poll = Poll.objects.get(pk=created["id"])
    assert [item["name"] for item in created["items"]] == dinners.ITEMS
    for url in created["organizer_url"], created["share_url"], created["members"][0]["url"]:
        assert client.get(url, follow=True).status_code == 200

    ids = [str(item["id"]) for item in created["items"]]
    for member in created["members"]:
        ballot = {"ratings": dict(zip(ids, dinners.RATINGS[member["name"]], strict=True))}
        assert call("put", poll, "ballot", member["token"], ballot).status_code == 200
        assert call("get", poll, "ballot", member["token"]).json() == ballot

    assert call("get", poll, "result", "organizer").status_code == 409
    assert call("post", poll, "close", created["organizer_token"]).status_code == 200
    assert call("put", poll, "ballot", "Ana", {"ratings": {}}).status_code == 409
    result = call("get", poll, "result", "organizer").json()
    assert (result["rule"], result["optimal"]) == ("nash-rrs", True)
    assert result["selected"] == dinners.PICKS
    assert [member["utility"] for member in result["members"]] == [5, 20, 20]


def test_names_and_items_with_a_note_and_link_can_be_mixed(client):
    emma = {"name": "Emma", "note": "Austen", "link": "https://example.org/emma"}
    settings = {"ballot_style": "slider", "ratings_public": True, "live_results": True}
    body = {"title": "Books", "k": 1, "items": ["Dune", emma], **settings}
    dune, second = client.post(POLLS, body, content_type="application/json").json()["items"]
    assert (dune["name"], dune["note"], dune["link"]) == ("Dune", "", "")
    unused = {"cost": None, "categories": [], "question": "", "renamed_from": []}
    assert second == {"id": dune["id"] + 1, **emma, **unused}
    assert Poll.objects.values(*settings, "max_rating").get() == {**settings, "max_rating": 100}


def test_a_member_gets_only_their_own_entry(call, closed_poll):
    members = call("get", closed_poll, "result", "Ben").json()["members"]
    assert [member["name"] for member in members] == ["Ben"]


def test_a_result_is_202_while_computed_and_409_once_it_has_failed(call, rated_poll, broken_solver):
    assert call("post", rated_poll, "close", "organizer").status_code == 202
    pending = call("get", rated_poll, "result", "Ana")
    assert (pending.status_code, pending.json()["progress"]["attempt"]) == (202, 2)
    work()
    failed = call("get", rated_poll, "result", "Ana")
    assert (failed.status_code, "failed" in failed.json()["detail"]) == (409, True)


@pytest.mark.parametrize(
    ("method", "route", "wrong_role"),
    [
        ("get", "ballot", "organizer"),
        ("put", "ballot", "organizer"),
        ("post", "close", "Ana"),
        ("get", "export", "Ana"),
        ("get", "result", None),
    ],
)
@pytest.mark.slow
def test_a_route_needs_the_right_token(call, closed_poll, poll, ana, method, route, wrong_role):
    expected = {
        "": 401,
        "nonsense": 401,
        closed_poll.group.join_token: 401,
        ana.token: 404,
        poll.group.organizer_token: 404,
        **({wrong_role: 403} if wrong_role else {}),
    }
    assert {who: call(method, closed_poll, route, who).status_code for who in expected} == expected


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("k", 99),
        ("k", 1.5),
        ("items", "Dune"),
        ("items", [None]),
        ("items", [["Dune"]]),
        ("items", [{"note": "No name"}]),
        ("items", [{"name": "Dune", "link": "data:text/html,x"}, *"ABCD"]),
        ("members", ["a", "A"]),
        ("title", "\ud800"),
        ("live_results", "perhaps"),
    ],
)
def test_a_bad_poll_names_the_field(client, field, value):
    body = {**dinners.NEW_POLL, field: value}
    response = client.post(POLLS, body, content_type="application/json")
    assert (response.status_code, list(response.json())) == (400, [field])


@pytest.mark.parametrize(
    "ratings",
    ['{"ID": 6}', '{"ID": 1e999}', '{"ID": true}', '{"x": 1}', '{"99999999999": 1}', "[1]"],
)
def test_a_bad_ballot_names_the_field(call, poll, curry, ratings):
    body = f'{{"ratings": {ratings.replace("ID", str(curry))}}}'
    response = call("put", poll, "ballot", "Ana", body)
    assert (response.status_code, list(response.json())) == (400, ["ratings"])


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        (POLLS, "{", 400),
        (POLLS, "[" * 100_000, 400),
        (POLLS, " " * 3_000_000, 413),
        ("/api/v1/nothing/", "{}", 404),
    ],
    ids=["broken", "deep", "large", "no route"],
)
def test_an_unreadable_request_gets_a_json_error(client, path, body, status):
    response = client.post(path, body, content_type="application/json")
    assert response.status_code == status
    assert response.json()["detail"]


def test_the_export_holds_the_poll_and_its_result_but_no_token(client, call, closed_poll):
    response = call("get", closed_poll, "export", "organizer")
    export = response.json()
    assert (export["format"], export["version"], export["k"]) == ("fairvote-poll", 1, dinners.K)
    assert [item["name"] for item in export["items"]] == dinners.ITEMS
    assert {member["name"]: member["ratings"] for member in export["members"]} == dinners.RATINGS
    assert export["result"]["selected"] == dinners.PICKS
    group = closed_poll.group
    tokens = [
        group.organizer_token,
        closed_poll.group.join_token,
        *(m.token for m in group.members.all()),
    ]
    assert not any(token in response.text for token in tokens)
    assert client.get(organizer_url("export", closed_poll)).json() == export


@pytest.mark.parametrize(("title", "name"), [('../Café "x"; y', "cafe-x-y"), ("読書会", "poll")])
def test_an_open_poll_exports_under_a_safe_file_name(call, title, name):
    response = call("get", poll_with({"Ana": [0, None]}, k=1, title=title), "export", "organizer")
    assert response["Content-Disposition"] == f'attachment; filename="{name}.json"'
    export = response.json()
    assert (export["title"], export["result"]) == (title, None)
    assert export["members"][0]["ratings"] == [0, None]
