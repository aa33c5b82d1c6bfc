"""What the cells of a table mean."""

import pytest

from allocation import InputError
from allocation.formats import Options, read
from tests.allocation.formats.samples import answered, asked, cells, notes


def one_row(*ratings, separator="\t"):
    items = [f"Item {chr(65 + j)}" for j in range(len(ratings))]
    return "\n".join(separator.join(row) for row in (["member", *items], ["Ana", *ratings]))


def values(reading):
    return list(cells(reading)["Ana"].values())


@pytest.mark.parametrize(
    ("written", "steps", "unit"),
    [
        (["10", "20"], [10, 20], 1),
        (["0.1", "0.25"], [2, 5], 20),
        (["1.125", "1"], [9, 8], 8),
        (["0.000000001", "1"], [1, 10**9], 10**9),
        (["1e9", "-0"], [10**9, 0], 1),
        (["", ""], [0, 0], 1),
    ],
)
def test_decimals_become_the_coarsest_whole_steps(written, steps, unit):
    ratings = read(one_row(*written, separator=",")).ratings
    assert (ratings.values.tolist(), ratings.unit) == ([steps], unit)


@pytest.mark.parametrize("mark", ["-", "\u2014", "n/a", "N/A", "?", "NaN", "haven\u2019t read"])
def test_a_mark_for_unrated_differs_from_0_and_is_noted(mark):
    reading = read(one_row(mark, "0"))
    assert cells(reading) == {"Ana": {"Item B": 0}}
    assert f"'{mark}' as unrated" in notes(reading)


@pytest.mark.parametrize(
    ("yes", "no"), [("x", "0"), ("Yes", "no"), ("TRUE", "FALSE"), ("✔️", "✗"), ("ja", "nein")]
)
def test_ticks_are_1_and_0(yes, no):
    reading = read(one_row(yes, no))
    assert values(reading) == [1, 0]
    assert f"'{yes}' as 1" in notes(reading)


def test_stars_and_labelled_scales_are_numbers():
    reading = read(one_row("★★★☆☆", "★½", "4½", "2 stars", "5 - Love it", "1 (never)"))
    assert values(reading) == [3, 1.5, 4.5, 2, 5, 1]


def test_a_tick_among_stars_needs_its_worth():
    content, message = one_row("x", "4"), r"Cell B2 \('Ana', 'Item A'\): 'x' is a tick"
    assert values(answered(content, message, "mark", "x=4")) == [4, 4]
    assert values(answered(content, message, "mark", "x=")) == [4]


def test_a_cross_beside_ticks_needs_its_meaning():
    assert values(answered(one_row("✓", "X"), "yes or no", "mark", "X=0")) == [1, 0]


def test_words_get_their_worth_from_the_user():
    content = "Name,A,B\nAna,Love it,Fine\nBen,fine,Never"
    question = asked(content, "Cell B2 .* is not a number. Also not understood: 'Fine'")
    assert question.option == "mark"
    reading = read(content, options=Options(mark=("love it=2", "Fine=0.5", "Never=0")))
    assert cells(reading) == {"Ana": {"A": 2, "B": 0.5}, "Ben": {"A": 0.5, "B": 0}}


@pytest.mark.parametrize(("number", "point", "comma"), [("1,500", 1500, 1.5), ("1.500", 1.5, 1500)])
def test_thousands_or_decimals_is_asked(number, point, comma):
    for mark, value in ("point", point), ("comma", comma):
        assert values(answered(one_row(number), "Cell B2 .* thousands", "decimal", mark)) == [value]


def test_other_cells_can_show_the_decimal_mark():
    assert values(read(one_row("1,125", "2,5"))) == [1.125, 2.5]
    assert values(read(one_row("1.000,5", "2,000,000"))) == [1000.5, 2_000_000]
    asked(one_row("1,125", "2.5"), "thousands or decimals")


def test_a_words_worth_does_not_depend_on_the_files_decimal_mark():
    options = Options(decimal="comma", mark=("maybe=0.5",))
    assert values(read(one_row("maybe", "1.000"), options=options)) == [0.5, 1000]
    assert values(answered(one_row("x", "1,000.5"), "tick", "mark", "x=1000.5")) == [1000.5] * 2


def test_a_number_must_fit_the_chosen_decimal_mark():
    with pytest.raises(InputError, match="not a number with a decimal point"):
        read(one_row("4,5"), options=Options(decimal="point"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *((text, "is not a number") for text in ("good", "inf", "1/2", "1_0", "4 5", "²", "50%")),
        ("3 - 4", "is not a number"),
        ("9" * 5000, "is not a number"),
        ("#DIV/0!", "a spreadsheet's error"),
        ("04.05.2026", "is a date"),
        ("-1", "is negative"),
        ("1000000001", "is above the limit"),
        ("1e999999999", "exponent that is out of range"),
        ("1e-999999999", "exponent that is out of range"),
        ("0.30000000000000004", "more than 9 decimals"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_rating_is_named_by_cell_and_cause_and_can_be_set_aside(cell, cause):
    content = f'member,"Du\nne",Emma\nAna,1,2\n\nBen,3,{cell}\n'
    message = str(asked(content, cause))
    assert message.startswith("Cell C4 ('Ben', 'Emma'): ")
    assert len(message) < 200
    assert cells(answered(content, cause, "mark", f"{cell}="))["Ben"] == {"Du ne": 3}
    assert answered(content, cause, "ignore", "C").ratings.items == ["Du ne"]
    assert answered(content, cause, "ignore", "4").ratings.members == ["Ana"]


def test_too_many_steps_are_refused():
    with pytest.raises(InputError, match=r"steps of 1/1,000, .* 'Ana' of 'Item B'"):
        read(one_row("0.001", "2000000"))
