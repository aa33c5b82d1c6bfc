import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from allocation import InputError
from allocation.formats import Reading, read, write_csv, write_xlsx
from allocation.ratings import Ratings
from tests.allocation.formats.samples import TABLE, cells, notes, seeded

WRITERS = {
    "csv": write_csv,
    "semicolons": lambda ratings: write_csv(ratings, "semicolon"),
    "xlsx": write_xlsx,
}
RUN_OR_CHANGED = [
    *("=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1", "\uff1d1", "#N/A", "TRUE"),
    *("007", "1e5", "1/2", "3-4", "9:30 pm", "March 1", "50%", "$5", "1.10", "123456789012345678"),
    *("1 May", "1 may 2027", "3 Sept"),
]
CUT_APART = [
    f"Wren{cut}{formula}{cut}"
    for cut in ",;|\t\r\n"
    for formula in ("=1+1", " +1", '"@A1"', "'-1", "\t=1")
]
LEFT_ALONE = ["1984", "Dune", "'Salem's Lot", "'71", "May", "Catch-22", "2 Fast", 'a "b", c;d']
AWKWARD = [
    *(*RUN_OR_CHANGED, *LEFT_ALONE, "'=1", "''007", "Total", "Item", "Name", "ana", "Ana", " "),
    *("a\nb", "a\r\nb", "a\0b", "\x1b[2J", "_x0041_", "_x005F_", "Why? [A]", "Why? [B]", "e\u0301"),
    *("Member \\ Item", "sep=;", "```", "\uffff", "\ufeffA", "_x0041\x01"),
]
TEXTS = st.text(min_size=1, max_size=6) | st.text("=';,\t\" 1", min_size=1, max_size=6)
NAMES = st.lists(st.sampled_from(AWKWARD) | TEXTS, min_size=1, max_size=4, unique=True)


@st.composite
def tables(draw):
    members, items = draw(NAMES), draw(NAMES)
    size = len(members) * len(items)
    steps = st.lists(st.integers(-1, 3) | st.integers(0, 10**9), min_size=size, max_size=size)
    values = np.array(draw(steps)).reshape(len(members), -1)
    return Ratings(
        members, items, values.clip(0), draw(st.sampled_from([1, 2, 8, 1000])), values >= 0
    )


def named(names):
    values = np.ones((len(names), len(names)), int)
    return Ratings(names, names, values, rated=values > 0)


def check_round_trip(writer, ratings):
    reading = read(WRITERS[writer](ratings))
    assert (reading.ratings.members, reading.ratings.items) == (ratings.members, ratings.items)
    assert cells(reading) == cells(Reading(**{**vars(reading), "ratings": ratings}))


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("names", [AWKWARD, CUT_APART, ["2026-01-05"]], ids=["odd", "cut", "date"])
def test_awkward_names_read_back_exactly(writer, names):
    check_round_trip(writer, named(names))


@pytest.mark.parametrize("writer", ["csv", "semicolons"])
@seeded
@given(ratings=tables())
def test_any_table_reads_back_exactly_from_text(writer, ratings):
    check_round_trip(writer, ratings)


@settings(seeded, max_examples=8)  # Reading a workbook starts a process.
@given(ratings=tables())
def test_any_table_reads_back_exactly_from_a_workbook(ratings):
    check_round_trip("xlsx", ratings)


def test_csv_is_as_excel_expects_it():
    ratings = read(TABLE).ratings
    assert write_csv(ratings).decode() == (
        '\ufeffMember \\ Item,Dune,"Emma, abridged",1984\r\nAna,4.5,,3\r\nZoé,0,2,5\r\n'
    )
    assert "Ana;4,5;;3\r\n" in write_csv(ratings, "semicolon").decode()


def test_csv_guards_only_what_a_spreadsheet_would_run_or_change():
    text = write_csv(named(RUN_OR_CHANGED + LEFT_ALONE)).decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    inside = {"\t=1": "\t'=1", "\r=1": "\r'=1"}
    expected = [f"'{inside.get(name, name)}" for name in RUN_OR_CHANGED] + LEFT_ALONE
    assert header[1:] == [row[0] for row in rows] == expected


@pytest.mark.parametrize("written_with", ["comma", "semicolon"])
@pytest.mark.parametrize("cut_at", ",;|\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_NONE])
def test_no_separator_lays_a_formula_bare(written_with, cut_at, quoting):
    ratings = replace(named(CUT_APART), categories=[["A", "=B", "C,=D"]] * len(CUT_APART))
    file = write_csv(ratings, written_with)
    lines = io.StringIO(file.decode("utf-8-sig"), newline="")
    found = [cell for row in csv.reader(lines, delimiter=cut_at, quoting=quoting) for cell in row]
    assert any("=1+1" in cell for cell in found)
    assert [cell for cell in found if cell.lstrip().startswith(tuple("=+-@"))] == []
    assert read(file).ratings.categories == ratings.categories


def test_a_workbook_holds_names_as_text_and_ratings_as_numbers():
    names = ["=1+1", "007", "#N/A", "1984"]
    header, first, *_ = load_workbook(io.BytesIO(write_xlsx(named(names))))["Ratings"].rows
    assert [(c.value, c.data_type, c.number_format) for c in header[1:]] == [
        (name, "s", "@") for name in names
    ]
    assert [(c.value, c.data_type) for c in first[:2]] == [("=1+1", "s"), (1, "n")]


def test_a_total_added_to_a_download_is_pointed_out():
    assert "despite the name: row 4 ('Total')" in notes(
        read(write_csv(read(TABLE).ratings) + b"Total,4.5,2,8")
    )


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("name", ["a" * 40_000, "\ud800"], ids=["long", "surrogate"])
def test_a_name_that_no_cell_can_hold_is_refused(writer, name):
    with pytest.raises(InputError, match="cannot be put"):
        WRITERS[writer](named([name]))
