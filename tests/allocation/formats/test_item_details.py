"""Costs, categories and questions in a table, and in the tables that fairvote writes."""

from dataclasses import replace
from decimal import Decimal

import pytest

from allocation import InputError
from allocation.formats import ChoiceNeeded, Options, read, write_csv, write_xlsx
from tests.allocation.formats.samples import PABULIB, notes, workbook

VALUES = [[5, 1, 3], [0, 4, 2]]
PRICED = {
    "rows below": "Name,Boat,Zoo,Hike\nCost,60,12.50,0\nGenre,Out,,out; Long\nAna,5,1,3\nBen,0,4,2",
    "rows above": "Category,Out,,Out;Long\nPrice:,60,12.5,0\nName,Boat,Zoo,Hike\nAna,5,1,3\n"
    "Ben,0,4,2",
    "rows last": ",Boat,Zoo,Hike,Total\nAna,5,1,3,9\nBen,0,4,2,6\ncosts,60,12.5,free\n"
    "Genre,Out,,Out;Long",
    "names last": "Boat,Zoo,Hike,Name\n6E+01,12.5,0,Cost\nOut,,Out;Long,Genre\n"
    "5,1,3,Ana\n0,4,2,Ben",
    "columns": "What,Ana,Cost,Ben,Genre\nBoat,5,60,0,Out\nZoo,1,12.5,4,\nHike,3,0,2,Out;Long",
    "first column": "Category,Item,Ana,Ben,Cost\nOut,Boat,5,0,60\n,Zoo,1,4,12.5\n"
    "Out;Long,Hike,3,2,0",
    "pairs": "Member,Item,Rating,Cost,Category\nAna,Boat,5,60,Out\nAna,Zoo,1,,\n"
    "Ana,Hike,3,0,Out;Long\n"
    "Ben,Zoo,4,12.5,\nBen,Hike,2,0,",
}
ASKED = {
    "colons": "Name,Dog: Yes,Dog: No,Cat: Yes\nAna,5,1,3\nBen,0,4,2",
    "form": "Timestamp,Name,Dog [Yes],Dog [No],Cat [Yes],Guests\n1/1/26,Ana,5,1,3,2\n"
    "1/2/26,Ben,0,4,2,1",
    "merged row": "Question,Dog,,Cat\nName,Yes,No,Yes,Total\nAna,5,1,3,9\nBen,0,4,2,6",
    "names last": "Dog,Dog,Cat,Question\nYes,No,Yes,Name\n5,1,3,Ana\n0,4,2,Ben",
    "row below": "Name,Yes,No,Yes\nQuestion,Dog,dog,Cat\nAna,5,1,3\nBen,0,4,2",
    "column": "Question,Answer,Ana,Ben\nDog,Yes,5,0\n,No,1,4\nCat,Yes,3,2\n,Total,9,6",
    "pairs": "Name,Question,Answer,Rating\nAna,Dog,Yes,5\nAna,Dog,No,1\nAna,Cat,Yes,3\n"
    "Ben,Dog,No,4\nBen,Cat,Yes,2",
}
WRITERS = [write_csv, lambda ratings: write_csv(ratings, "semicolon"), write_xlsx]


def costs(*cells, **options):
    table = "\n".join(map("\t".join, [["Name", "A", "B"], ["Cost", *cells], ["Ana", "1", "2"]]))
    return read(table, options=Options(**options), facts=["cost"]).ratings


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize("layout", PRICED)
def test_costs_and_categories_are_read_wherever_they_stand(layout, as_workbook):
    rows = [line.split(",") for line in PRICED[layout].splitlines()]
    content = workbook(rows) if as_workbook else PRICED[layout]
    ratings = read(content, facts=["cost", "category"]).ratings
    assert (ratings.members, ratings.items) == (["Ana", "Ben"], ["Boat", "Zoo", "Hike"])
    assert (ratings.values.tolist(), ratings.costs) == (VALUES, [60, 12.5, 0])
    assert ratings.categories == [["Out"], [], ["Out", "Long"]]


@pytest.mark.parametrize("layout", ["rows below", "rows last", "first column"])
def test_what_nobody_asked_for_is_left_out_with_a_note(layout):
    reading = read(PRICED[layout])
    assert (reading.ratings.values.tolist(), reading.ratings.costs) == (VALUES, None)
    assert "'cost" in notes(reading).lower()


@pytest.mark.parametrize("layout", ASKED)
def test_two_questions_may_have_the_same_answer(layout):
    ratings = read(ASKED[layout], facts=["question"]).ratings
    assert (ratings.questions, ratings.items) == (["Dog", "Dog", "Cat"], ["Yes", "No", "Yes"])
    assert (ratings.members, ratings.values.tolist()) == (["Ana", "Ben"], VALUES)


def test_questions_may_sound_like_headings():
    table = "Question,Restaurant,,Film\nName,Luigi,Taj,Up\nAna,1,2,3"
    assert read(table, facts=["question"]).ratings.questions == ["Restaurant", "Restaurant", "Film"]


@pytest.mark.parametrize(
    ("cells", "amounts", "currency"),
    [
        (("$1,200.10", "$0.1"), ("1200.1", "0.1"), "$"),
        (("1.200 €", "12,50 €"), ("1200", "12.5"), "€"),
        (("1\u00a0200,5 PLN", "3"), ("1200.5", "3"), "PLN"),
        (("1,200,000", "1,200"), ("1200000", "1200"), ""),
    ],
)
def test_money_is_read_exactly_as_people_write_it(cells, amounts, currency):
    ratings = costs(*cells)
    assert (ratings.costs, ratings.currency) == (list(map(Decimal, amounts)), currency)


def test_a_cost_that_may_be_thousands_is_asked_about():
    with pytest.raises(ChoiceNeeded, match="Cell B2: the cost '1,200' could be"):
        costs("1,200", "5")
    assert costs("1,200", "5", decimal="point").costs == [1200, 5]
    assert costs("1,200", "5", decimal="comma").costs == [Decimal("1.2"), 5]


@pytest.mark.parametrize("cell", ["", "-5", "ask", "1e999999999", "1.2.3", "NaN", "10-20", "."])
def test_a_bad_cost_names_its_cell(cell):
    with pytest.raises(InputError, match="Cell C2: the cost of 'B' is"):
        costs("1", cell)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Name,A,B\nCost,$1,€2\nAna,1,1", "Cell C2: the cost is in €, and another is in \\$"),
        ("Name,A\nCost,1\nPrice,2\nAna,1", "Both row 2 and row 3 could give the cost"),
        ("Item,Cost,Price,Ana\nA,1,2,3", "Both column B and column C"),
        ("Name,Item,Rating,Cost\nAna,A,1,5\nBen,A,1,6", "Cell D3 has '6' for 'A', but row 2"),
        ("Name,A,Category\nCost,1\nAna,1,x", "both in rows, or both in columns"),
    ],
)
def test_facts_that_disagree_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        read(table, facts=["cost", "category"])


def test_ignoring_one_of_two_rows_of_costs_settles_it():
    table = "Name,A\nCost,1\nPrice (GBP),2\nAna,1"
    ratings = read(table, options=Options(ignore=("2",)), facts=["cost"]).ratings
    assert (ratings.costs, ratings.currency) == ([2], "GBP")


def test_an_item_without_a_question_is_refused():
    with pytest.raises(InputError, match="'Oslo' answers no question"):
        read("Name,Where: Rome,Oslo\nAna,1,2", facts=["question"])


@pytest.mark.parametrize("writer", WRITERS)
def test_written_costs_and_categories_come_back_unasked(writer):
    ratings = replace(
        read(PRICED["rows below"]).ratings,
        costs=list(map(Decimal, ["1.125", "999999999999.99", "0"])),
        categories=[["=1+1", "Sci-fi, hard"], [], ["007"]],
    )
    back = read(writer(ratings)).ratings
    assert (back.costs, back.categories) == (ratings.costs, ratings.categories)
    assert (back.members, back.values.tolist()) == (["Ana", "Ben"], VALUES)


@pytest.mark.parametrize("writer", WRITERS)
def test_written_questions_come_back(writer):
    ratings = replace(read(ASKED["colons"], facts=["question"]).ratings, items=["=1", "a: b", "=1"])
    back = read(writer(ratings), facts=["question"]).ratings
    assert (back.questions, back.items) == (ratings.questions, ratings.items)


def test_a_member_whose_ratings_would_come_back_as_costs_is_refused():
    ratings = replace(read(PRICED["rows below"]).ratings, members=["Cost \\ Item", "Ben"])
    with pytest.raises(InputError, match="can be called"):
        write_csv(ratings)


def test_an_election_has_its_categories():
    content = PABULIB.replace(";selected", ";category").replace("Pool;0", "Pool;sport, health")
    assert read(content).ratings.categories == [["1"], ["sport", "health"], ["1"]]
