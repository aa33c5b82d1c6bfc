"""An amount means the same on a page as in a file."""

import re

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from allocation import InputError
from allocation.formats import read
from fairvote.polls.forms.fields import MoneyField
from fairvote.polls.kinds import KINDS
from fairvote.polls.models import Poll

TABLE = "Name\tBoat\tTea\nCost\t{}\t5\nAna\t1\t2\n"
ELECTION = b"""META
key;value
budget;400000
vote_type;approval
PROJECTS
project_id;cost
1;300000
2;200000
VOTES
voter_id;vote
1;2
"""
WAYS = {
    "field": lambda text: MoneyField().clean(text),
    "list": lambda text: KINDS["budget"].read_items(f"Boat: {text}")[0].cost,
    "list with bars": lambda text: KINDS["budget"].read_items(f"Boat | {text}")[0].cost,
    "file": lambda text: 100 * read(TABLE.format(text), facts=["cost"]).ratings.costs[0],
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("text", ["1,200", "1.200", "$1,200", "12,345 €", "999.000"])
def test_a_mark_that_could_be_either_is_never_guessed(way, text):
    with pytest.raises((ValidationError, InputError), match="could be thousands or decimals"):
        WAYS[way](text)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("text", "cents"),
    [
        *((text, 120_000) for text in ("1200", "1 200", "1'200", "1,200.00", "1.200,00")),
        *((text, 120) for text in ("1.2", "1,2", "1.20", "1,20 €")),
        *((text, 120_000_000) for text in ("1,200,000", "1.200.000")),
    ],
)
def test_any_other_is_read_alike(way, text, cents):
    assert WAYS[way](text) == cents


@pytest.mark.parametrize("cents", [5, 120_000, 120_050, 99_999_900, 10**11])
def test_a_field_reads_back_what_it_shows(cents):
    field = MoneyField(currency="€")
    assert field.clean(field.prepare_value(cents)) == cents


def test_a_budget_that_a_page_fills_in_can_be_sent_back(client):
    def upload():
        return SimpleUploadedFile("town.pb", ELECTION)

    def budget_in(page):
        return re.search(r'name="budget" value="([^"]+)"', page.text)[1]

    budget = budget_in(client.post("/upload/", {"file": upload()}))
    client.post("/upload/", {"file": upload(), "title": "Town", "budget": budget, "create": "open"})
    poll = Poll.objects.get()
    items = f"{poll.organizer_url}items/"
    client.post(items, {"budget": budget_in(client.get(items)), "items": "Pond: 40"})
    poll.refresh_from_db()
    assert (poll.budget, poll.goods.count()) == (40_000_000, 3)
