"""Headers, names, extra rows and columns, and the three layouts."""

import pytest

from allocation import InputError
from allocation.formats import Options, read, write_csv
from tests.allocation.formats.samples import answered, asked, cells, notes

BOOKS = {"Ana": {"Dune": 4, "1984": 1}, "Ben": {"1984": 5}}
GRID = "Name,Dune,1984\nAna,4,1\nBen,,5\n"
PAIRS = "Member,Item,Rating\nAna,Dune,4\nAna,1984,1\nBen,1984,5\n"
FORM = (
    "Timestamp,Email Address,What is your name?,Rate each [Dune],Rate each [1984],Guests?,Ideas\n"
    "2026/09/01 7:40:10 PM,a@example.org,Ana,4,1,2,More poems\n"
    '2026/09/02 8:00:00 PM,b@example.org,Ben,,5,0,"No,\nthanks"\n'
)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Our books\n\n" + GRID, "Left out above it: row 1 ('Our books')"),
        ("Exported,2026-01-01,\nAnswers,2,\n" + GRID, "The headings are in row 3"),
        (",Novels,Novels\n" + GRID, "The headings are in row 2"),
        (GRID.replace("Name", ""), "Each row was read as a member"),
        (GRID.replace("Name", "Kid"), "Each row was read as a member"),
        (GRID + "Total:,4,6", "row 4 ('Total:')"),
        (GRID.replace("\n", ",\n") + "Total,4,6,10", "row 4 ('Total')"),
        (GRID + "Sum of ratings,4,6", "row 4 ('Sum of ratings')"),
        ("Name,Dune,1984,Score\nAna,4,1,5\nBen,,5,5", "column D ('Score')"),
        ("1984\tDune\nAna\t1\t4\nBen\t5\t", "taken to start in column B"),
        ("Name,Dune,1984,Average\nAna,4,1,2.5\nBen,,5,5", "column D ('Average')"),
        ("Name,Dune,Why,1984\nAna,4,Sand,1\nBen,,,5", "column C ('Why')"),
        ("Name,Dune,1984,Comments\nAna,4,1,none\nBen,,5,5", "column D ('Comments')"),
        (",Name,Dune,1984\n0,Ana,4,1\n1,Ben,,5", "not ratings: column A."),
        ("Dune,1984,Name,ID\n4,1,Ana,7\n,5,Ben,8", "column D ('ID')"),
        ("Book title,Ana,Ben\nDune,4,\n1984,1,5", "Each row was read as an item"),
        ("Title,Author,Year,Ana,Ben\nDune,F. H.,1965,4,\n1984,G. O.,1949,1,5", "C ('Year')"),
        (FORM, "B ('Email Address'), F ('Guests?') and G ('Ideas')"),
        ("Name,Rate [Dune],Rate [1984]\nAna,4,1\nBen,,5", "brackets after 'Rate'"),
        (
            "ID,Start time,Email,Name,Your name,Dune,1984\n"
            "1,9/1/26 7:40,anonymous,,Ana,4,1\n2,9/2/26 8:00,anonymous,,Ben,,5",
            "column A ('ID'), B ('Start time'), C ('Email') and D ('Name')",
        ),
        (PAIRS, "the member in column A ('Member'), the item in B"),
        ("Stars,Film,User\n4,Dune,Ana\n1,1984,Ana\n5,1984,Ben", "the member in column C"),
        ("Kto,Co,Ile\nAna,Dune,4\nAna,1984,1\nBen,1984,5", "the member in column A"),
        (PAIRS.replace("Ana,1984", "ANA,1984"), "same member: 'ANA' as 'Ana'"),
        (PAIRS + "Ana,Dune,4", "rows 2 and 5. Repeated ratings in all: 1. They agree"),
        (PAIRS + "Total,,10", "row 5 ('Total')"),
    ],
)
def test_each_layout_gives_the_same_ratings_and_says_what_it_assumed(content, note):
    reading = read(content)
    assert cells(reading) == BOOKS
    assert note in notes(reading)
    assert cells(read(content, options=reading.options)) == BOOKS


def test_a_title_row_gives_the_title():
    assert read(",Our books\n" + GRID).settings.title == "Our books"


def test_numbers_can_be_names():
    assert cells(read("member,1,2\n7,4,5")) == {"7": {"1": 4, "2": 5}}
    pairs = read("userId,movieId,rating,timestamp\n1,31,2.5,1260759144\n2,10,4,1260759179")
    assert cells(pairs) == {"1": {"31": 2.5}, "2": {"10": 4}}
    assert "Left out: column D ('timestamp')" in notes(pairs)


def test_a_member_and_an_item_alone_are_a_tick():
    reading = read("Voter,Song\nAna,Echo\nAna,Rain\nBen,Echo")
    assert cells(reading) == {"Ana": {"Echo": 1, "Rain": 1}, "Ben": {"Echo": 1}}


@pytest.mark.parametrize(
    "items", [["Dune [1984]", "Dune [2021]", "Emma"], ["Who? [abridged]"], ["The Name of the Rose"]]
)
def test_names_that_only_resemble_a_form_are_kept_whole(items):
    assert read(f",{','.join(items)}\nAna{',1' * len(items)}").ratings.items == items


@pytest.mark.parametrize(
    "items",
    [["Movie"], ["Movie", "Hike"], ["Pizza", "Game", "Book"], ["Total Recall", "Mean Girls"]],
)
def test_items_that_only_resemble_headings_stay_items(items):
    assert read(f"Name,{','.join(items)}\nAna{',1' * len(items)}").ratings.items == items


def test_dates_down_the_side_are_items():
    reading = read("Date,Ana,Ben\n2026-01-05,x,\n2026-01-06,x,x")
    assert cells(reading) == {"Ana": {"2026-01-05": 1, "2026-01-06": 1}, "Ben": {"2026-01-06": 1}}


@pytest.mark.parametrize("cell", ["Meh", "4.5.", "Loved it", "B+", "4ish", "😍"])
def test_an_item_whose_only_rating_is_unclear_is_not_dropped(cell):
    asked(f"Name,Dune,Emma\nAna,1,{cell}\nBen,0,", "Cell C2")


def test_an_anonymous_form_numbers_its_rows():
    reading = read("Timestamp,Dune,Why?\n2026-09-01 19:40,4,Sand\n2026-09-01 19:40,5,Worms")
    assert cells(reading) == {"Row 2": {"Dune": 4}, "Row 3": {"Dune": 5}}


def test_two_questions_about_the_same_items_need_a_choice():
    content = "Name,Fun? [A],Fun? [B],Long? [A],Long? [B]\nAna,1,2,3,4"
    assert cells(answered(content, "Several questions", "ignore", "B,C"))["Ana"] == {"A": 3, "B": 4}


@pytest.mark.parametrize(
    ("content", "choice", "members", "items"),
    [
        (GRID + "Mean,1,1", ("keep", "4"), ["Ana", "Ben", "Mean"], ["Dune", "1984"]),
        ("Name,Dune,Time\nAna,1,20", ("keep", "C"), ["Ana"], ["Dune", "Time"]),
        (",Ana,Ben\nDune,1,2", ("layout", "items-in-rows"), ["Ana", "Ben"], ["Dune"]),
        ("Title,Dune\nAna,1", ("layout", "members-in-rows"), ["Ana"], ["Dune"]),
        (
            "Name,A,B,Born\nAna,1,2,1980\nBen,2,5,1975",
            ("keep", "D"),
            ["Ana", "Ben"],
            ["A", "B", "Born"],
        ),
    ],
)
def test_a_note_offers_the_other_reading(content, choice, members, items):
    [note] = read(content).notes
    assert note.choices[0][:2] == choice
    ratings = read(content, options=Options().choose(*choice)).ratings
    assert (ratings.members, ratings.items) == (members, items)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (GRID + "Scale of 0 to 5,,", "a member with no ratings: 'Scale of 0 to 5'"),
        (GRID + "All,4,6", "Row 4 ('All') is the sum of the others, but was read as ratings"),
        (PAIRS + "Ben,Dune.,2", "different items, although alike: 'Dune.' beside 'Dune'"),
    ],
)
def test_a_table_that_may_be_meant_another_way_gets_a_note(content, note):
    assert note in notes(read(content))


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ("first", {"Ana": 4, "Ben": 2}),
        ("last", {"Ben": 2, "ana": 1}),
        ("all", {"Ana": 4, "Ben": 2, "ana (2)": 1}),
    ],
)
def test_someone_who_answered_twice_is_reported(choice, expected):
    message = r"more than once: 'Ana' \(rows 2 and 4\)"
    reading = answered("Name,Dune\nAna,4\nBen,2\nana ,1", message, "repeats", choice)
    assert [(name, row["Dune"]) for name, row in cells(reading).items()] == list(expected.items())
    assert "'Ana' (rows 2 and 4)" in notes(reading)


def test_numbering_a_repeat_never_makes_another():
    reading = answered("Name,A,A,A (2)\nAna,1,2,3", "columns B and C", "repeats", "all")
    assert cells(reading)["Ana"] == {"A": 1, "A (3)": 2, "A (2)": 3}


@pytest.mark.parametrize(("choice", "rating"), [("first", 4), ("last", 2)])
def test_a_rating_given_twice_is_reported(choice, rating):
    reading = answered(
        PAIRS + "Ana,Dune,2", "'Ana' rated 'Dune' in rows 2 and 5", "repeats", choice
    )
    assert cells(reading) == {**BOOKS, "Ana": {"Dune": rating, "1984": 1}}


@pytest.mark.parametrize(
    ("content", "message", "choice", "expected"),
    [
        ("Ana,4\nBen,1", "Row 1 .* looks like ratings", ("header_row", "1"), {"Ben": {"4": 1}}),
        ("Ana,4,", "Row 1 .* looks like", ("header_row", "0"), {"Ana": {"Column B": 4}}),
        ("A,B\n4,5", "names or ratings", ("names", "none"), {"Row 2": {"A": 4, "B": 5}}),
        ("A,B\n4,5", "names or ratings", ("names", "A"), {"4": {"B": 5}}),
        (GRID + ",4,6", "Cell A4: the name is missing", ("ignore", "4"), BOOKS),
        (PAIRS + "Ana,,3", "Cell B5: the item's name is missing", ("ignore", "5"), BOOKS),
        ("Name,Dune,1984,\nAna,4,1,5\nBen,,5,5", "Cell D1: the heading is", ("ignore", "D"), BOOKS),
        (GRID.replace("\nAna", "\nunit,stars,stars\nAna"), "Cell B2", ("ignore", "2"), BOOKS),
        ("Name,Dune,Time\nAna,1,2", "headed as if", ("keep", "C"), {"Ana": {"Dune": 1, "Time": 2}}),
        (
            "Name,A,B,Mix\nAna,1,2,1.5\nBen,2,5,3.5",
            "is the average",
            ("ignore", "D"),
            {"Ana": {"A": 1, "B": 2}, "Ben": {"A": 2, "B": 5}},
        ),
        (
            "Name,Genre,Ana\nDune,Space,4",
            "each row",
            ("layout", "items-in-rows"),
            {"Ana": {"Dune": 4}},
        ),
        ("Name,Cost\nAna,3", "No column holds ratings", ("keep", "B"), {"Ana": {"Cost": 3}}),
    ],
)
def test_an_unclear_table_offers_choices_that_settle_it(content, message, choice, expected):
    assert cells(answered(content, message, *choice)) == expected


def test_a_typing_slip_in_the_first_row_does_not_move_the_header():
    asked("Name,Dune,1984\nAna,four,1\nBen,2,5", "Cell B2 .*'four' is not a number")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("member,A,B\n", {}, "nothing below the headings"),
        (GRID, {"ignore": ("Dune",)}, "no column Dune: the table ends at column C and row 3"),
        (GRID, {"keep": ("9",)}, "no row 9"),
        (GRID, {"ignore": ("B", "C")}, "no column of ratings"),
        (GRID, {"header_row": 7}, "Row 7 is empty"),
        (GRID, {"names": "F"}, "Column F is empty"),
        ("Name,A,B,C\nAna,1,2,3", {"layout": "one-rating-a-row"}, "needs a column each"),
    ],
)
def test_options_that_do_not_fit_the_table_are_refused(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, options=Options(**options))


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("colour", "red", "no option 'colour'"),
        ("layout", "wide", "one of members-in-rows"),
        *(("encoding", name, "no encoding") for name in ("utf-9", "zlib", "idna", "a\0")),
        ("header_row", "-1", "a row's number"),
        ("names", "2", "a column's letter"),
        ("ignore", "B,Comments", "not 'Comments'"),
        ("mark", "maybe", "a word and its rating"),
        ("mark", "bad=-1", "is negative"),
    ],
)
def test_a_bad_option_says_what_it_takes(option, value, message):
    with pytest.raises(InputError, match=message):
        Options().choose(option, value)


def test_an_option_without_effect_is_noted():
    assert "no use for the option sheet" in notes(read(GRID, options=Options(sheet="One")))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Options(ignore="23"), "ignore takes a tuple"),
        (lambda: read("Name,A\nAna,1", facts="cost"), "facts takes a list"),
        (lambda: write_csv(read("Name,A\nAna,1").ratings, ";"), "comma or semicolon"),
    ],
)
def test_a_likely_slip_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_one_rating_a_row_is_not_guessed_between_two_columns_of_ratings():
    content = "Member,Item,Rating,Score\nAna,Dune,4,2\nBen,Dune,1,5"
    with pytest.raises(InputError, match="needs a column each for the member, the item"):
        read(content, options=Options(layout="one-rating-a-row"))
