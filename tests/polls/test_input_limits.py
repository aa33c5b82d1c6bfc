"""Oversized and odd input gets a refusal that names the limit, and never a crash."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fairvote.polls.operations import Refused, duplicate_poll
from tests.polls.helpers import account_for, group_url, text_of
from tests.polls.test_access import MEMBER, ORGANIZER, WHO_MAY, World

pytestmark = pytest.mark.storage

HUGE = "9" * 30
PAGING = ("page", "page_size", "picks", "rounds", "members", "seen", "kind", "p", "o", "term")
FILTERS = ("poll__id__exact", "group__id__exact", "good__poll__id__exact", "id__in")


@pytest.mark.slow
def test_no_id_or_query_crashes_any_route():
    world = World()
    queries = [
        *("&".join(f"{name}={odd}" for name in PAGING) for odd in (HUGE, "%ff")),
        "q=" + "a+" * 100,
    ]
    crashes = []
    for who in ORGANIZER, MEMBER:
        world.visitors[who][0].raise_request_exception = False
        for route in (route for route, allowed in WHO_MAY.items() if who in allowed):
            tries = [route.replace(part, HUGE) for part in re.findall(r"<\w+_id>", route)]
            if route != "admin/autocomplete/":
                tries += [f"{route}?{query}" for query in queries]
            if re.fullmatch(r"admin/polls/\w+/", route):
                tries += [f"{route}?{name}={HUGE}" for name in FILTERS]
            crashes += [url for url in tries if world.visit(who, "get", url).status_code >= 500]
    assert crashes == []


@pytest.mark.parametrize(
    ("url", "status", "message"),
    [
        ("/?page=" + "1" * 4000, 414, "over 4,000 characters"),
        ("/api/v1/polls/" + "1" * 4000 + "/", 414, "over 4,000 characters"),
        ("/admin/polls/poll/?q=" + "a" * 201, 400, "at most 200 characters"),
        ("/admin/polls/poll/?q=a%00", 400, "null character"),
        ("/admin/polls/poll/%00/", 400, "null character"),
    ],
    ids=["query", "path", "search", "null in query", "null in path"],
)
def test_an_odd_address_is_refused(client, url, status, message):
    response = client.get(url)
    assert response.status_code == status
    assert message in (response.json()["detail"] if "/api/" in url else text_of(response))


@pytest.mark.parametrize("url", ["/upload/", "/api/v1/polls/upload/"])
@pytest.mark.parametrize("excess", ["fields", "files", "bytes"])
@pytest.mark.slow
def test_too_much_in_one_form_is_refused_by_name(client, url, excess):
    form, status, message = {
        "fields": (dict.fromkeys(map(str, range(4001)), ""), 400, "4,000 fields"),
        "files": (
            {"file": [SimpleUploadedFile(n, b"1") for n in "a" * 101]},
            400,
            "at most 100 files",
        ),
        "bytes": ({"cells": "1" * 3 * 10**6}, 413, "is over"),
    }[excess]
    client.cookies["csrftoken"] = "a" * 32
    response = client.post(url, form)
    assert (response.status_code, message in response.text) == (status, True)


@pytest.mark.parametrize("odd", ["x", HUGE])
def test_an_admin_action_takes_only_ids(poll, odd):
    form = {"action": "reopen", "_selected_action": odd}
    assert account_for(poll, "olga").post("/admin/polls/poll/", form).status_code == 400


def test_an_admin_form_has_a_limit_on_rows(poll):
    url, form = f"/admin/polls/poll/{poll.pk}/change/", {"goods-TOTAL_FORMS": 301}
    assert "at most 300 rows" in text_of(account_for(poll, "olga").post(url, form))


@pytest.mark.parametrize(
    ("items", "message"),
    [("a\n" * 5000, "The limit is 2000"), ("1 " * 5001, "at most 10,000 characters")],
    ids=["lines", "one line"],
)
def test_a_huge_list_is_refused_before_its_lines_are_read(client, items, message):
    response = client.post("/?kind=budget", {"title": "Trip", "budget": "5", "items": items})
    assert list(response.context["form"].errors) == ["items"]
    assert message in text_of(response)


def test_a_password_has_a_longest_length(client, poll):
    password = "long enough " * 84
    form = {"username": "olga", "password1": password, "password2": password}
    assert "at most 1,000 characters" in text_of(client.post(group_url("organizers", poll), form))


def test_a_group_has_a_limit_on_polls_and_on_accounts(monkeypatch, poll):
    monkeypatch.setattr("fairvote.polls.operations.rounds.MAX_POLLS", 2)
    monkeypatch.setattr("fairvote.polls.operations.accounts.MAX_ORGANIZERS", 1)
    duplicate_poll(poll), account_for(poll, "olga")
    with pytest.raises(Refused, match="can have 2 polls"):
        duplicate_poll(poll)
    with pytest.raises(Refused, match="kept in 1 accounts"):
        account_for(poll, "pat")
