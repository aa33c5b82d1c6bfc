"""Ranks in every shape give the same points, and are never taken for ratings in silence."""

import pytest

from allocation.formats import Options, read
from tests.allocation.formats.samples import answered, asked, cells, notes

POINTS = {"Ana": {"A": 3, "B": 2, "C": 1}, "Ben": {"D": 3, "A": 2, "B": 1}}
GRID = "Name,{0}A{1},{0}B{1},{0}C{1},{0}D{1}\nAna,1,2,3,\nBen,2,3,,1"
PAIRS = "Ana,A,1\nAna,B,2\nAna,C,3\nBen,D,1\nBen,A,2\nBen,B,3"


@pytest.mark.parametrize(
    "content",
    [
        GRID.format("Rank these [", "]"),
        GRID.format("Which? (1 = best) [", "]"),
        "Our ranking\n" + GRID.format("", ""),
        "Name,A,B,C,D\nAna,1st,2nd,3rd,\nBen,2nd,3rd,-,1st",
        "Name,A,B,C,D\nAna,First choice,Second choice,Third choice,\nBen,2. Wahl,3. Wahl,,1. Wahl",
        "Name,A,B,C,D\nAna,1 (favourite),2,3,\nBen,2,3,,1 (favourite)",
        "Book,Ana,Ben\nA,#1,#2\nB,#2,#3\nC,#3,\nD,,#1",
        "Member,Item,Rank\n" + PAIRS,
        "Voter,Film,Position\n" + PAIRS,
        "Name,1st choice,2nd choice,3rd choice\nAna,A,B,C\nBen,D,a,B",
        "Name,Your third pick?,Your top pick?,Your second pick?\nAna,C,A,B\nBen,B,D,A",
        "Name,Which? [1st],Which? [2nd],Which? [3rd],Guests?\nAna,A,B,C,2\nBen,D,A,B,0",
        "Name,Favourite,Second favourite,Third favourite\nAna,A,B,C\nBen,D,A,B",
        "Name,Choice 1,Choice 2,Choice 3,Choice 4\nAna,A,B,C,A\nBen,D,A,B,",
    ],
)
def test_each_shape_gives_the_same_points_and_says_so(content):
    reading = read(content)
    assert (cells(reading), reading.options.scale) == (POINTS, "ranks")
    assert "Borda points" in notes(reading)
    assert cells(read(content, options=reading.options)) == POINTS


@pytest.mark.parametrize("tie", ["1,1,3", "1,1,2"])
def test_a_tie_gives_the_same_points_however_it_is_written(tie):
    reading = read(f"Name,A,B,C\nAna,{tie}", options=Options(scale="ranks"))
    assert cells(reading) == {"Ana": {"A": 1, "B": 1, "C": 0}}


def test_numbers_that_only_look_like_ranks_are_a_question():
    content = GRID.format("", "")
    assert cells(answered(content, "ranks or ratings", "scale", "ranks")) == POINTS
    as_given = answered(content, "ranks or ratings", "scale", "ratings")
    assert cells(as_given)["Ana"] == {"A": 1, "B": 2, "C": 3}
    asked("Name,A,B,C,D\nAna,1,1,3,4\nBen,2,1,2,3\nCy,4,1,2,2", "ranks or ratings")


def test_the_word_rank_above_numbers_that_are_no_ranking_is_a_question():
    asked("Name,Rank each [A],Rank each [B]\nAna,5,4\nBen,3,3", "speaks of ranks")
    asked("Name,A,B\nAna,1st,5\nBen,4,4", "Some cells are ranks")


@pytest.mark.parametrize(
    "content",
    [
        GRID.format("Rate these [", "]"),
        GRID.format("Rank these (5 = best) [", "]"),
        GRID.format("", "").replace("Name", "Member \\ Item"),
    ],
)
def test_a_file_that_says_that_they_are_ratings_is_believed(content):
    assert cells(read(content))["Ana"] == {"A": 1, "B": 2, "C": 3}


def test_a_first_choice_under_another_heading_is_not_dropped():
    content = "Name,Dream,2nd choice,3rd choice\nAna,A,B,C\nBen,D,A,B"
    assert cells(answered(content, "holds the first", "lists", "B,C,D")) == POINTS


def test_an_items_name_says_nothing_about_the_scale():
    assert cells(read("Name,The Order of Time,B\nAna,1,2"))["Ana"]["B"] == 2
