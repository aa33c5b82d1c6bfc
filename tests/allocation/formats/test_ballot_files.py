"""BLT, ABIF and abcvoting."""

import pytest

from allocation import InputError
from allocation.formats import read
from tests.allocation.formats.samples import ABCVOTING, ABIF, BLT, PREFLIB, cells, notes

FIRST = {"Pie": 2, "Soup": 0, "Salad": 0}


@pytest.mark.parametrize(
    "content",
    [BLT, ABIF, PREFLIB.replace(": hot", "").replace("}\n", "},\n").replace("1: 2", "1: 2 ,")],
)
def test_the_same_rankings_give_the_same_points_in_every_format(content):
    reading = read(content)
    assert cells(reading) == {"Voter 1": FIRST, "Voter 2": FIRST, "Voter 3": {"Salad": 2}}
    assert reading.settings.title == "Lunch"


def test_blt_gives_its_seats_and_leaves_out_the_withdrawn():
    reading = read(BLT.replace("# Lunch", "\n-1"))
    assert (reading.settings.k, cells(reading)["Voter 1"]) == (2, {"Pie": 1, "Salad": 0})
    assert "withdrawn: 'Soup'" in notes(reading)


def test_abif_has_ratings_and_approvals_too():
    assert cells(read("1: A/5 > [B b]/2\n1:")) == {"Voter 1": {"A": 5, "B b": 2}, "Voter 2": {}}
    assert cells(read("1: A, B", "votes.abif")) == {"Voter 1": {"A": 1, "B": 1}}


@pytest.mark.parametrize("profile", ["[[0, 1],\n  [2]]", "\n- [0, 1]\n- - 2"])
def test_abcvoting_gives_ticks_and_its_committees_size(profile):
    reading = read(ABCVOTING.replace("[[0, 1],\n  [2]]", profile))
    assert (reading.ratings.values.tolist(), reading.settings.k) == (
        [[1, 1, 0], [1, 1, 0], [0, 0, 1]],
        2,
    )


def test_abcvoting_without_weights_has_one_voter_a_ballot():
    reading = read("profile: [[0, 1], [2]]")
    assert (reading.ratings.values.tolist(), reading.notes) == ([[1, 1, 0], [0, 0, 1]], ())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BLT.replace("2 3 1", "2 4 1"), "Line 2 has '4', and not a candidate from 1 to 3"),
        (BLT.replace("1=2", "1=3"), "Line 2 ranks candidate 3 twice"),
        (BLT[:26], "ends before the lone 0"),
        (BLT.replace('"Soup"', "Hot soup"), "3 names and a title"),
        (BLT.replace("2 3 1", "999999999999 3 1"), "over the limit"),
        (ABIF + "1: P/3", "Line 4 gives 'P' no rating"),
        (ABIF + "1: P > > S", "Line 6 is"),
        (ABIF + "1: P > Pie", "Line 6 lists a candidate twice"),
        (ABCVOTING + "num_cand: 2", "the profile has candidate 2"),
        (ABCVOTING.replace("[2, 1]", "[0.5, 1]"), "weight must be a whole number"),
        ("profile: " + "[" * 900 + "]" * 900, "nested too deeply"),
        ("profile: [[0]\nx: y", "Line 2 is not valid YAML"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_fault_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
