"""Cells that name items: checkboxes, and an order that was dragged."""

import pytest

from allocation.formats import Options, read
from tests.allocation.formats.samples import answered, asked, cells, notes

TICKS = {"Ana": {"A": 1, "B": 1}, "Ben": {"B": 1, "C": 1, "D": 1}, "Cy": {"A": 1}}


@pytest.mark.parametrize(
    "content",
    [
        "Name,Which?\nAna,A;B\nBen,B;C;D\nCy,A",
        "Name,Books\nAna,A;B;\nBen,B;C;D;\nCy,A;",
        'Name,Which?\nAna,"A, B"\nBen,"B, C, D"\nCy,A',
        "Timestamp,Name,Can you host?,Which?,How many guests?,Anything else?\n"
        '2026-01-01 10:00,Ana,Yes,A;B,2,"Fine, thanks"\n'
        '2026-01-01 11:00,Ben,No,B;C;D,0,\n2026-01-01 12:00,Cy,No,A,1,"Late, sorry"',
    ],
)
def test_checkboxes_are_ticks_also_beside_other_questions(content):
    reading = read(content)
    assert cells(reading) == TICKS
    assert "from the cells of column" in notes(reading)
    assert cells(read(content, options=reading.options)) == TICKS


def test_a_form_without_names_numbers_its_rows():
    reading = read("Timestamp,Which?\n2026-01-01 10:00,A;B\n2026-01-01 11:00,B")
    assert cells(reading) == {"Row 2": {"A": 1, "B": 1}, "Row 3": {"B": 1}}


def test_the_same_items_in_other_orders_are_rankings():
    reading = read("Name,Books\nAna,A;B;C;\nBen,C;A;B;")
    assert cells(reading) == {"Ana": {"A": 2, "B": 1, "C": 0}, "Ben": {"C": 2, "A": 1, "B": 0}}


@pytest.mark.parametrize("second", ["A;B", "B;A\nCy,C;A"])
def test_lists_that_may_be_ranked_are_a_question(second):
    content = f"Name,Books\nAna,A;B\nBen,{second}"
    assert cells(answered(content, "ranked, or only ticked", "scale", "ratings"))["Ana"]["B"] == 1


def test_two_questions_with_checkboxes_need_a_choice():
    content = "Name,Books?,Days?\nAna,A;B,Mon;Tue\nBen,B,Tue"
    assert answered(content, "Which question", "lists", "C").ratings.items == ["Mon", "Tue"]


def test_a_grid_of_ratings_comes_before_checkboxes_unless_the_user_chooses_them():
    content = "Name,Days?,Dune,Emma\nAna,Mon;Tue,4,1\nBen,Tue,2,5"
    assert read(content).ratings.items == ["Dune", "Emma"]
    assert read(content, options=Options(lists=("B",))).ratings.items == ["Mon", "Tue"]
    asked("Name,Days?,Dune\nAna,Mon;Tue,4\nBen,Tue,2", "Which question")


def test_a_comma_in_a_name_does_not_split_it_in_silence():
    content = 'Name,Which?\nAna,"Dune, {0}"\nBen,"{0}, Emma"\nCy,"Dune, Emma"'
    for name in "War, and Peace", "Kim (long, old)":
        assert read(content.format(name)).ratings.items == ["Dune", name, "Emma"]
    content = content.format("Eat, Pray")
    assert answered(content, "one item or", "whole", "Eat, Pray").ratings.items[1] == "Eat, Pray"
    assert answered(content, "one item or", "whole", "Eat").ratings.items[1:3] == ["Eat", "Pray"]
