"""Python refuses a number of over 4,300 digits, with advice that no user can follow."""

import json
import re

import pytest
from django.core.management import CommandError, call_command

from allocation import InputError
from allocation.formats import Options, read
from allocation.formats.common.options import OPTIONS
from tests import dinners
from tests.allocation.formats import samples
from tests.polls.admin.helpers import POLLS, submit
from tests.polls.helpers import account_for, group_url, member_url, organizer_url

LONG = "9" * 5000
# Python just reads the second, but no float or database column holds it.
NUMBERS = pytest.mark.parametrize("number", [LONG, "9" * 4300], ids=len)
FILES = {
    "grid": samples.TABLE,
    "words": "Name,A,B,C,D\nAna,4/5,3 stars,2nd choice,1 - Bad\nBen,7/10,4½,Rank 1,2 out of 5",
    "dates": "Name,A,Day\nAna,4,1/2\nBen,2,3/4",
    "costs": "Member \\ Item,A,B\nCost \\ Item,3,4.50\nAna,1,2",
    **{name: getattr(samples, name) for name in ("BLT", "ABIF", "ABCVOTING", "PABULIB", "PREFLIB")},
    "export": json.dumps(samples.export()),
}


def with_each_number_as(number, text):
    places = list(re.finditer(r"\d+", text))
    assert places
    return [text[: each.start()] + number + text[each.end() :] for each in places]


def message_for(content, *choice):
    """An `InputError` or a reading may come of a file, and no other exception."""
    try:
        read(content, options=Options().choose(*choice) if choice else Options())
    except InputError as error:
        return str(error)
    return ""


def is_ours(message):
    return len(message) < 1000 and not re.search("int_max_str|4300|too large to conv", message)


@NUMBERS
@pytest.mark.parametrize("kind", FILES)
def test_in_a_file(kind, number):
    for text in with_each_number_as(number, FILES[kind]):
        assert is_ours(message_for(text.encode()))


@pytest.mark.slow
def test_in_a_workbook():
    book = samples.repacked(samples.workbook(samples.ROWS), b"<v>4.5<", f"<v>{LONG}<".encode())
    assert (message := message_for(book))
    assert is_ours(message)


@pytest.mark.parametrize("option", OPTIONS)
def test_in_an_option(option):
    for value in LONG, f"x={LONG}":
        assert is_ours(message_for(samples.TABLE.encode(), option, value))


@NUMBERS
@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("POST", "polls/", {**dinners.NEW_POLL, "max_rating": 5, "nomination_limit": 2}),
        ("POST", "polls/", {"title": "T", "budget": 5, "items": [{"name": "A", "cost": 1}]}),
        ("PATCH", "polls/{}/", {"k": 1, "quotas": [{"category": "A", "at_most": 1}]}),
        ("PUT", "polls/{}/ballot/", {"ratings": {"1": 1}}),
        ("POST", "polls/import/", samples.export()),
        ("POST", "solve/", {"values": [[1, 2]], "k": 1, "seed": 1, "time_limit": 1}),
    ],
)
def test_in_the_api(client, poll, ana, method, path, body, number):
    token = ana.token if method == "PUT" else poll.group.organizer_token
    url, headers = f"/api/v1/{path.format(poll.pk)}", {"Authorization": f"Bearer {token}"}
    for text in with_each_number_as(number, json.dumps(body)):
        response = client.generic(method, url, text, "application/json", headers=headers)
        assert (response.status_code, is_ours(response.text[:999])) == (400, True)


@NUMBERS
def test_on_the_pages(client, poll, curry, number):
    rhythm = {"first": "2999-01-01T10:00", "every": "week", "time_zone": "UTC"}
    forms = [
        ("/", {"title": "T", "items": "A\nB", "k": number}),
        ("/", {"title": "T", "kind": "budget", "items": f"A: {number}", "budget": number}),
        (organizer_url("items", poll), {"k": number}),
        (group_url("rhythm", poll), {**rhythm, "days": number}),
        (member_url("ballot", poll), {str(curry): number}),
        (member_url("autosave", poll), {str(curry): number}),
    ]
    for url, form in forms:
        response = client.post(url, form)
        assert (response.status_code, "int_max_str" in response.text) == (422, False)
    page = submit(account_for(poll, "owner"), f"{POLLS}{poll.pk}/change/", k=number)
    assert (page.status_code, "int_max_str" in page.text) == (200, False)


@pytest.mark.parametrize(
    "words",
    [
        *(f"solve f.csv --{flag}" for flag in ("k", "seed", "budget", "time-limit", "at-most")),
        *("serve --port", "worker --jobs", "prune --older-than"),
    ],
)
def test_in_a_flag(words):
    with pytest.raises(CommandError, match=f"argument {words.split()[-1]}: must") as refusal:
        call_command(*words.split(), LONG)
    assert is_ours(str(refusal.value))
