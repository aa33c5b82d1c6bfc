from decimal import Decimal

import pytest

from allocation import InputError
from allocation.formats import Budget, read
from tests.allocation.formats.samples import PABULIB, answered, cells, notes

APPROVALS = {"v1": {"Benches; painted": 1, "Trees": 1}, "v2": {"Pool": 1}}


def election(vote_type, *votes, meta=""):
    head = PABULIB.partition("VOTES")[0].replace("approval", vote_type + meta)
    rows = (f"v{number};{vote}" for number, vote in enumerate(votes, 1))
    return "\n".join([head + "VOTES", "voter_id;vote;points", *rows])


def test_votes_costs_and_the_real_outcome_are_read_exactly():
    reading = read(PABULIB)
    assert (reading.format, cells(reading), reading.notes) == ("pabulib", APPROVALS, ())
    assert (reading.settings.title, reading.settings.k) == ("A made-up town", None)
    costs = tuple(map(Decimal, ["1200.10", "300000", "0.1"]))
    assert reading.settings.budget == Budget(Decimal(400_000), costs, "EUR", funded=(0, 2))


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(PABULIB.replace("\n", "\r\n", 7).encode("utf-8-sig"), id="mixed line ends"),
        pytest.param(PABULIB.replace(";", "; ").replace(";  p", "; p"), id="spaces"),
        pytest.param(PABULIB.replace("\n", ";;\n\n"), id="padded by a spreadsheet"),
        pytest.param(PABULIB.replace(";", "\t").replace("\t p", "; p"), id="tabs"),
    ],
)
def test_an_election_reads_the_same_however_it_was_saved(content):
    assert cells(read(content)) == APPROVALS


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (election("choose-1", "9", ""), [[0, 0, 1], [0, 0, 0]]),
        (election("cumulative", "9,7;3,1.5", "b2;2"), [[1.5, 0, 3], [0, 2, 0]]),
        (election("scoring", "9;5", "7;0", meta="\ndefault_score;2"), [[2, 2, 5], [0, 2, 2]]),
        (election("ordinal", "9,7,b2", "b2"), [[1, 0, 2], [0, 2, 0]]),
        (election("ordinal", "9", "b2", meta="\nmax_length;1"), [[0, 0, 1], [0, 1, 0]]),
    ],
)
def test_each_vote_type_becomes_points(content, expected):
    ratings = read(content).ratings
    assert (ratings.values / ratings.unit).tolist() == expected


def test_projects_without_a_name_of_their_own_get_their_ids():
    content = PABULIB.replace("Trees", "Pool").replace('"Benches; painted"', "")
    assert read(content).ratings.items == ["7", "Pool (b2)", "Pool (9)"]


def test_votes_that_bend_the_rules_are_noted():
    reading = read(election("approval", "9,9", "7,9", meta="\nmax_length;1"))
    assert reading.ratings.values.tolist() == [[0, 0, 1], [1, 0, 1]]
    assert "approved twice counts once: row 17" in notes(reading)
    assert "longer than max_length count in full: row 18" in notes(reading)


def test_a_file_that_was_cut_short_is_read_only_on_request():
    short = PABULIB.removesuffix("v2;;b2\n")
    reading = answered(short, "num_votes is 2, but the file holds 1", "miscount", "accept")
    assert reading.ratings.members == ["v1"]


def test_a_voter_who_is_listed_twice_is_reported():
    reading = answered(PABULIB.replace("v2", "v1"), "rows 16 and 17", "repeats", "last")
    assert cells(reading) == {"v1": {"Pool": 1}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("member;A\nAna;1", "Row 1 comes before META"),
        (PABULIB.partition("VOTES")[0], "VOTES is missing"),
        (PABULIB + "VOTES", "Row 18 starts a second section"),
        (PABULIB.replace("budget;400000.0\n", ""), "gives no budget"),
        (PABULIB.replace("currency", "budget"), "Row 8 gives 'budget' a second value"),
        (PABULIB.replace("400000.0", "400,000"), "The budget is '400,000'"),
        (PABULIB.replace("300000", "-3"), "Row 12: the cost is '-3'"),
        (PABULIB.replace("id;cost", "id;price"), "Row 10: PROJECTS needs one column cost"),
        (PABULIB.replace("9;0.1", "7;0.1"), "Rows 11 and 13 have the same project_id"),
        (PABULIB.replace('"', ""), "Row 11 has more cells"),
        (PABULIB.replace("v2;;b2", "v2;"), "Row 17 ends before its vote"),
        (PABULIB.replace("v2", ""), "Row 17 has no voter_id"),
        (PABULIB.replace("7,9", "7,8"), "Row 16 votes for '8', which PROJECTS lacks"),
        (election("quadratic", "7", "9"), "not one of approval"),
        (election("choose-1", "7", "7,9"), "Row 17 votes for 2 projects"),
        (election("ordinal", "7,7", "9"), "Row 16 votes for '7' twice"),
        (election("ordinal", "7", "9", meta="\nscoring_fn;Dowdall"), "only Borda"),
        (election("cumulative", "7,9;1", "9;1"), "Row 16 has 1 points for 2 projects"),
        (election("scoring", "7;1", "9;-1"), "Row 17: the score '-1' is negative"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_bad_election_says_what_is_wrong_and_where(content, message):
    with pytest.raises(InputError, match=message):
        read(content, "town.PB")
