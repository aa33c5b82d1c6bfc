"""Reading an export. tests/polls/operations/files/test_export.py checks those of real polls."""

import json

import pytest
from jsonschema import Draft202012Validator

from allocation import InputError
from allocation.formats import Settings, export_schema, read
from tests.allocation.formats.samples import cells, export


def ana(*ratings):
    return [{"id": 1, "name": "Ana", "ratings": ratings}]


def test_the_schema_is_a_valid_one():
    Draft202012Validator.check_schema(export_schema())


def test_an_export_gives_its_ratings_and_settings():
    document = export(include=[13], exclude=[11])
    reading = read(json.dumps(document).replace('"k": 1', '"k": 1.0').encode("utf-16"))
    assert cells(reading)["Ana"] == {"Soup": 5, "Salad": 0}
    assert reading.settings == Settings(
        title="Lunch", k=1, rule="nash", seed=7, include=(2,), exclude=(0,)
    )
    assert type(reading.settings.k) is int
    assert (reading.format, reading.export) == ("export", document)


def test_a_ballot_keeps_its_label():
    members = [{**ana(1, 2, 3)[0], "entered_by_organizer": True}]
    assert read(json.dumps(export(members=members))).export["members"][0]["entered_by_organizer"]


def test_a_poll_that_nobody_has_joined_can_be_read():
    assert read(json.dumps(export(members=[]))).ratings.values.shape == (0, 3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": "other"}, "not a poll's export"),
        ({"version": 2}, "has version 2, .* Upgrade"),
        ({"version": "1"}, "version must be 1, not '1'"),
        ({"budget": 10}, "unknown field 'budget'"),
        ({"k": True}, "k must be a whole number or null, not true"),
        ({"k": 0}, "k must be at least 1"),
        ({"k": 3, "exclude": [11]}, "k is 3, but the items allow only 1 to 2"),
        ({"seed": 10**400}, "seed must be at most"),
        ({"rule": "fair"}, "rule must be one of nash-ejr, auto"),
        ({"title": "\ud800"}, "half of a Unicode character"),
        ({"ballot_style": ["x" * 9999]}, 'must be one of "stars".*, not a list'),
        ({"created_at": "2026-01-31"}, "created_at must be a time"),
        ({"created_at": "soon"}, "created_at must be a time"),
        ({"items": []}, "items must not be empty"),
        ({"items": [{"id": 1}]}, r"items\[0\] lacks the field name"),
        ({"items": [{"id": n, "name": "A"} for n in (1, 2)]}, "items has the name 'A' twice"),
        ({"members": ana(1, 1, 1) * 2}, "members has the id 1 twice"),
        ({"members": ana(1, 1)}, r"members\[0\].ratings has 2 entries for 3 items"),
        *(
            ({"members": ana(1, bad, 1)}, r"members\[0\].ratings\[1\] must be null or .* 0 to 5")
            for bad in (6, -1, 1.5, "3", True, [1])
        ),
        ({"include": [99]}, "include has the id 99, which no item has"),
        ({"include": [11], "exclude": [11]}, "the id 11 twice"),
        ({"result": {}}, "result lacks the field rule"),
    ],
)
def test_a_bad_export_names_the_field(changes, message):
    with pytest.raises(InputError, match=message) as error:
        read(json.dumps(export(**changes)))
    assert len(str(error.value)) < 200


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"k": 1,\n}', "Line 2, column 1 is not valid JSON"),
        ("[1, 2]", "not a poll's export"),
        ('{"k": 1, "k": 2}', "the field 'k' twice"),
        ('{"k": 1e999}', "not a finite number"),
        ('{"k": NaN}', "not a finite number"),
        ('{"k": ' + "9" * 5000 + "}", "too many digits"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_json_names_its_fault(text, message):
    with pytest.raises(InputError, match=message):
        read(text, "poll.json")
