"""Sheets as clubs keep them: whatever stands beside the ratings never votes."""

import random
from statistics import mean

import pytest

from allocation.formats import ChoiceNeeded, Options, read
from tests.allocation.formats.samples import answered, asked, cells, notes

MEMBERS = ["Ana", "Ben", "Cy", "Dee", "Eli", "Fay"]
#: For each harmless column: its headings, of which some say nothing, and how to fill a cell.
EXTRAS = [
    (["Author", "By"], lambda rng, row, at: f"{rng.choice('KLM')}. Writer{'s' * at}"),
    (["Year", "first_published", "Out"], lambda rng, row, at: rng.randint(1850, 2024)),
    (["Pages", "number of pages", "Size"], lambda rng, row, at: rng.randint(120, 900)),
    (["Goodreads", "site average", "Web"], lambda rng, row, at: rng.randint(301, 469) / 100),
    (["Date read", "When"], lambda rng, row, at: f"2025-{at + 1:02}-14"),
    (["Notes", "Shelf"], lambda rng, row, at: rng.choice(["", "Borrowed from the library"])),
    (["ISBN", "Code"], lambda rng, row, at: 9780000000000 + rng.randrange(10**9)),
]
TOTALS = [
    (["Total rating points", "Sum", "All"], lambda rng, row, at: sum(row)),
    (["average_club_rating", "Avg", "Verdict"], lambda rng, row, at: round(mean(row), 2)),
    (["Mean score", "Us"], lambda rng, row, at: mean(row)),
]


def club_sheet(seed):
    rng = random.Random(seed)
    members, books = MEMBERS[: rng.randint(3, 6)], [f"Book {c}" for c in "ABCDEFGHI"]
    books = books[: rng.randint(5, 9)]
    table = [[rng.randint(1, 5) for _ in members] for _ in books]
    columns = [[name, *ratings] for name, *ratings in zip(members, *table, strict=True)]
    for kinds, most in (EXTRAS, 4), (TOTALS, 2):
        for headings, fill in rng.sample(kinds, rng.randint(0, most)):
            column = [rng.choice(headings), *(fill(rng, row, at) for at, row in enumerate(table))]
            columns.insert(rng.choice([0, len(columns), len(columns)]), column)
    rows = [list(row) for row in zip(["Book", *books], *columns, strict=True)]
    if rng.random() < 0.4:
        sums = [sum(column[1:]) if column[0] in members else "" for column in columns]
        rows.append([rng.choice(["Total", "Altogether"]), *sums])
    title = rng.choice(["", "Our club\n", "Our club\nSince 2019\n\n"])
    expected = {m: dict(zip(books, r, strict=True)) for m, *r in zip(members, *table, strict=True)}
    return title + "\n".join(",".join(map(str, row)) for row in rows), expected


def test_harmless_columns_titles_and_totals_give_the_same_ratings_or_a_question():
    questions = 0
    for seed in range(100):
        content, expected = club_sheet(seed)
        try:
            assert cells(read(content)) == expected, content
        except ChoiceNeeded:
            questions += 1
    assert questions < 15


@pytest.mark.parametrize("detail", ["Author,K. Lee,M. Roe", "Pages,310,128", "Picked by,Ana,Ben"])
def test_titles_under_name_are_items_if_another_column_describes_books(detail):
    heading, one, other = detail.split(",")
    reading = read(f"Name,{heading},Ana,Ben\nDune,{one},4,2\nEmma,{other},1,5")
    assert cells(reading) == {"Ana": {"Dune": 4, "Emma": 1}, "Ben": {"Dune": 2, "Emma": 5}}


def test_a_column_of_names_from_the_headings_is_a_question():
    asked("Name,Host,Ana,Ben\nDune,Ana,4,2\nEmma,Ben,1,5", "What does each row stand for")


def test_a_figure_that_is_known_by_its_values_can_be_kept():
    content = "Book,Ana,Ben,Cy\nA,4,2,6\nB,3,5,8\nC,1,1,2"
    assert "Column D ('Cy') is the sum of the others, and was left out." in notes(read(content))
    assert read(content, options=Options(keep=("D",))).ratings.members == ["Ana", "Ben", "Cy"]


def test_a_member_with_another_scale_or_with_decimals_is_asked_about():
    for own in "80,35,60", "7.3,8.1,6.4":
        rows = zip("ABC", "452", "334", own.split(","), strict=True)
        content = "Book,Ana,Ben,Cy\n" + "\n".join(map(",".join, rows))
        assert "Cy" in answered(content, "Does it hold ratings", "keep", "D").ratings.members


def test_points_that_members_share_out_are_no_figures():
    reading = read("Name,House,Lamp,Chair\nAna,990,5,5\nBen,985,10,5\nCy,992,1,7")
    assert reading.ratings.items == ["House", "Lamp", "Chair"]


def test_ratings_that_state_their_scale():
    reading = read("Name,A,B,C,D,E\nAna,4/5,7 out of 10,DNF,2.5 / 5,0")
    assert cells(reading) == {"Ana": {"A": 8, "B": 7, "D": 5, "E": 0}}
    assert cells(read("Name,A,B\nAna,4/5,3 1/2"))["Ana"] == {"A": 4, "B": 3.5}
    asked("Name,A,B,C\nAna,4/5,7/10,3", "Cell D2 .* states no scale")
    assert read("Book,Met,Ana\nA,4/5,1\nB,12/6,2").ratings.members == ["Ana"]


@pytest.mark.parametrize(
    "words",
    [
        "Yes,If need be,No",
        "Ja,Wenn notwendig,Nein",
        "Oui,Si nécessaire,Non",
        "✔,❔,❌",
        "yes,(yes),no",
    ],
)
def test_maybe_is_half_a_yes(words):
    reading = read(f"Name,A,B,C\nAna,{words}")
    assert cells(reading) == {"Ana": {"A": 1, "B": 0.5, "C": 0}}
    assert [choice.value[-2:] for choice in reading.notes[-1].choices] == ["=1", "=0"]


def test_an_unknown_third_answer_is_not_dropped():
    asked("Name,A,B\nAna,yes,kanskje\nBen,no,kanskje", "Cell C2")


def test_the_overview_gives_each_column_and_row_its_role_even_with_a_question():
    content = "Ours\nBook,Author,Ana,Ben\nA,K. Lee,4,2\nB,M. Roe,1,{}\nTotal,,5,7"
    overview = read(content.format(5)).overview
    assert list(overview.columns.values()) == ["names", "left out", "ratings", "ratings"]
    assert list(overview.rows.values()) == ["left out", "headings", *["ratings"] * 2, "left out"]
    assert asked(content.format("so-so"), "Cell D4").overview.cells[4][-1] == "so-so"


def test_a_new_role_replaces_the_old_one():
    options = Options(names="B", keep=("C",)).choose("ignore", "b,C").choose("keep", "C")
    assert (options.names, options.ignore, options.keep) == (None, ("b",), ("C",))
