"""An amount means the same on a page as in a file."""

import pytest
from django.core.exceptions import ValidationError

from allocation import InputError
from allocation.formats import read
from fairvote.polls.forms.fields import MoneyField
from fairvote.polls.kinds import KINDS

TABLE = "Name\tBoat\tTea\nCost\t{}\t5\nAna\t1\t2\n"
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
