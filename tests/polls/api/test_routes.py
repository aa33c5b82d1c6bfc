"""What the pages can do, done through the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fairvote.polls.models import Group, Poll
from tests import dinners
from tests.polls.helpers import member_named, ratings_of

JSON = "application/json"
HALVES = b"Name,Dune,Emma,Beloved\nAna,4.5,2,\nBen,1,0,3.5\n"


@pytest.fixture
def api(client):
    """Calls a route as the poll's organizer or as a named member. `~` stands for the poll."""

    def send(poll, method, path, body=None, who=None):
        token = member_named(poll, who).token if who else poll.group.organizer_token
        url = "/api/v1/" + path.replace("~", f"polls/{poll.pk}")
        headers = {"Authorization": f"Bearer {token}"}
        return getattr(client, method)(url, body, content_type=JSON, headers=headers)

    return send


def send_file(client, path, content=HALVES, **fields):
    return client.post(f"/api/v1/{path}", {"file": SimpleUploadedFile("a.csv", content), **fields})


def test_settings_change_together_or_not_at_all(api, poll):
    assert api(poll, "patch", "~/", {"title": "Lost", "k": 99}).status_code == 400
    assert api(poll, "patch", "~/", {"title": "Lost", "ratings_public": True}).status_code == 409
    assert api(poll, "get", "~/", who="Ana").json()["title"] == "Dinners"
    year = poll.created_at.year + 1
    wanted = {"title": "Meals", "k": 2, "rule": "leximin", "allows_suggestions": True}
    got = api(poll, "patch", "~/", {**wanted, "deadline": f"{year}-01-31T18:00:00+01:00"}).json()
    assert got.items() >= {**wanted, "deadline": f"{year}-01-31T17:00:00Z"}.items()


def test_only_the_organizer_sees_who_suggested_an_item_and_withdrawn_ones(api, poll):
    assert api(poll, "post", "~/items/", {"name": "Pho"}, "Ana").status_code == 409
    api(poll, "patch", "~/", {"allows_suggestions": True})
    path = f"~/items/{api(poll, 'post', '~/items/', {'name': 'Pho'}, 'Ana').json()['id']}/"
    assert api(poll, "get", path, who="Ben").json()["suggested_by"] is None
    item = api(poll, "patch", path, {"status": "withdrawn"}).json()
    assert (item["name"], item["suggested_by"]) == ("Pho", member_named(poll, "Ana").pk)
    assert api(poll, "get", path, who="Ben").status_code == 404


def test_a_list_is_paged(api, poll):
    names, path = [], "~/items/?page_size=4"
    while path:
        page = api(poll, "get", path).json()
        assert (page["count"], len(page["results"]) <= 4) == (9, True)
        names += [item["name"] for item in page["results"]]
        path = page["next"] and page["next"].partition("/api/v1/")[2]
    assert names == dinners.ITEMS
    assert list(api(poll, "get", "~/items/?page=0").json()) == ["page"]


def test_joining_rating_for_someone_and_removing_them(client, api, poll, curry):
    body = {"token": poll.group.join_token, "name": "Di"}
    di = client.post("/api/v1/join/", body, content_type=JSON).json()
    assert list(client.post("/api/v1/join/", body, content_type=JSON).json()) == ["name"]
    api(poll, "put", f"~/ballots/{di['id']}/", {"ratings": {curry: 4}})
    last = api(poll, "get", "~/ballots/").json()["results"][-1]
    assert (last["name"], last["rated"], last["entered_by_organizer"]) == ("Di", 1, True)
    api(poll, "patch", "~/ballot/", {"ratings": {curry + 1: 2}}, "Di")
    assert ratings_of(poll, "Di") == {"Curry": 4, "Dal": 2}
    path = f"group/members/{di['id']}/"
    assert api(poll, "post", f"{path}new-link/").json()["token"] != di["token"]
    assert api(poll, "delete", path).status_code == 204
    assert api(poll, "get", "group/members/").json()["count"] == 3


@pytest.mark.usefixtures("as_in_a_large_group")
def test_why_not_names_others_to_the_organizer_alone(api, closed_poll):
    path = f"~/result/why-not/{closed_poll.goods.get(name='Dal').pk}/"
    whole, own = (api(closed_poll, "get", path, who=who).json() for who in (None, "Ana"))
    assert whole["verdict"] == own["verdict"] == "worse"
    assert [each["name"] for each in whole["comparison"]["losers"]] == ["Ben", "Cy"]
    assert own["comparison"]["own"] == {"name": "Ana", "now": 5, "then": 8}
    assert own["comparison"]["losers"] == []


def test_reopening_the_next_round_and_the_history(api, closed_poll):
    poll = closed_poll
    assert api(poll, "post", "~/reopen/").json()["is_open"]
    api(poll, "post", "~/close/")
    second = api(poll, "post", "~/next-round/", {"title": "Second", "k": 1}).json()
    assert second["previous"] == poll.pk
    newest, first = api(poll, "get", "group/rounds/", who="Ana").json()["results"]
    assert (newest["result"], len(first["earlier"])) == (None, 1)
    assert sorted(first["result"]["picks"]) == sorted(dinners.PICKS)
    records = api(poll, "get", "group/records/", who="Ana").json()["results"]
    assert [record["name"] for record in records] == ["Ana"]
    assert api(poll, "delete", "group/").status_code == 204
    assert not Group.objects.exists()


def test_values_are_solved_and_nothing_is_stored(client):
    body = {"values": list(dinners.RATINGS.values()), "k": dinners.K, "items": dinners.ITEMS}
    got = client.post("/api/v1/solve/", body, content_type=JSON).json()
    assert (got["selected"], got["optimal"]) == (dinners.PICKS, True)
    assert not Poll.objects.exists()


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("values", "[[1e999]]"),
        ("values", "[[1, 2], [3]]"),
        ("values", "[[true]]"),
        ("values", f"[{'[1],' * 20_000}[1]]"),
        ("k", "1e999"),
        ("k", "3"),
        ("time_limit", "1e999"),
        ("time_limit", "11"),
        ("items", '["A", "\\u0000"]'),
        ("items", '["A", "\\ud800"]'),
        ("members", '["A", "B"]'),
        ("include", "[5]"),
        ("rule", '"\\ud800"'),
        ("\\ud800", "1"),
    ],
    ids=lambda text: text[:14],
)
def test_a_bad_problem_names_the_field(client, field, value):
    fields = {"values": "[[1, 2]]", "k": "1", field: value}
    body = "{" + ", ".join(f'"{name}": {text}' for name, text in fields.items()) + "}"
    response = client.post("/api/v1/solve/", body, content_type=JSON)
    assert (response.status_code, list(response.json())) == (400, [field])


@pytest.mark.parametrize("path", ["solve/", "polls/import/", "join/"])
@pytest.mark.parametrize(
    ("body", "status"),
    [("[" * 99_999, 400), ("[]", 400), ("null", 400), (b"\xff", 400), (" " * 10_000_001, 413)],
    ids=["deep", "list", "null", "bytes", "large"],
)
def test_a_body_that_cannot_be_read_gets_a_detail(client, path, body, status):
    if (status, path) == (413, "polls/import/"):
        body *= 10  # An export may be ten times as large.
    response = client.generic("POST", f"/api/v1/{path}", body, JSON)
    assert (response.status_code, list(response.json())) == (status, ["detail"])


def test_a_file_is_solved_in_its_own_units_once_its_question_is_answered(client):
    twice = HALVES + b"Ana,0,0.5,0\n"
    asked = send_file(client, "solve/file/", twice, k=2).json()
    assert "repeats=first" in [choice["option"] for choice in asked["choices"]]
    got = send_file(client, "solve/file/", twice, k=2, options=["repeats=first"]).json()
    assert [member["utility"] for member in got["members"]] == [4.5, 4.5]
    assert list(send_file(client, "solve/file/").json()) == ["k"]
    assert send_file(client, "solve/file/", b"x" * 11_000_000, k=1).status_code == 413


def test_an_uploaded_poll_takes_ratings_in_its_own_steps(client, api):
    preview = send_file(client, "polls/upload/preview/").json()
    assert (preview["rated"], preview["max_rating"], preview["rating_step"]) == (5, 5, 0.5)
    assert not Poll.objects.exists()
    created = send_file(client, "polls/upload/", title="Books", k=2).json()
    poll, dune = Poll.objects.get(), str(created["items"][0]["id"])
    assert api(poll, "get", "~/ballot/", who="Ana").json()["ratings"][dune] == 4.5
    for rating, status in (4.25, 400), (5.5, 400), (3.5, 200):
        saved = api(poll, "patch", "~/ballot/", {"ratings": {dune: rating}}, "Ana")
        assert saved.status_code == status
    assert [m["utility"] for m in api(poll, "post", "~/close/").json()["members"]] == [3.5, 4.5]


def test_a_member_who_was_removed_earlier_can_still_be_erased(api, closed_poll):
    route = f"group/members/{member_named(closed_poll, 'Ben').pk}/"
    statuses = [api(closed_poll, "delete", route).status_code for _ in range(2)]
    assert (statuses, "Ben" in api(closed_poll, "get", "~/export/").text) == ([204, 404], True)
    statuses = [api(closed_poll, "delete", f"{route}?from_results=true").status_code for _ in "12"]
    assert (statuses, "Ben" in api(closed_poll, "get", "~/export/").text) == ([204, 404], False)


def test_a_misspelt_wish_to_erase_removes_nobody(api, closed_poll):
    route = f"group/members/{member_named(closed_poll, 'Ben').pk}/"
    assert list(api(closed_poll, "delete", f"{route}?from_result=true").json()) == ["from_result"]
    assert api(closed_poll, "get", route).status_code == 200


def test_a_post_without_the_last_slash_stays_a_post(client):
    answer = client.post("/api/v1/solve", {"values": [[1, 2]], "k": 1}, JSON, follow=True)
    assert answer.json()["selected"] == ["Item 2"]


def test_a_solve_takes_categories_and_questions_in_any_case(client):
    def picks(**body):
        return client.post("/api/v1/solve/", {"values": [[5, 4, 1]], **body}, JSON).json()[
            "selected"
        ]

    categories, quota = [["Thriller"], ["thriller"], []], {"category": "THRILLER", "at_most": 1}
    assert picks(k=2, categories=categories, quotas=[quota]) == ["Item 1", "Item 3"]
    assert picks(questions=["Where", "where", "WHERE"]) == ["Item 1"]


def test_several_files_are_read_as_one_table(client):
    files = [
        SimpleUploadedFile(f"{name}.csv", b"Title,Rating\nUp,4\nKim,2") for name in ("Al", "Bo")
    ]
    preview = client.post("/api/v1/polls/upload/preview/", {"file": files}).json()
    assert (preview["members"], preview["items"]) == (["Al", "Bo"], ["Up", "Kim"])
