import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from allocation import InputError
from allocation.formats import read_table

TABLE = 'member,Dune,"Emma, abridged",1984\nAna,4.5,,3\nZoé,0,2,5\n'


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "ratings.csv"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(TABLE, id="plain"),
        pytest.param(TABLE.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(TABLE.encode("utf-16"), id="UTF-16"),
        pytest.param(TABLE.replace("\n", "\r\n"), id="CRLF"),
        pytest.param(TABLE.replace("\n", "\r"), id="CR"),
        pytest.param("sep=,\r\n" + TABLE, id="declared separator"),
        pytest.param(TABLE.rstrip(), id="no last line end"),
        pytest.param(TABLE.replace("\n", "\n\n,,,\n"), id="empty rows"),
        pytest.param(TABLE.replace("\n", ",,\n"), id="empty columns"),
        pytest.param(TABLE.replace("member", ""), id="empty corner"),
        pytest.param(TABLE.replace("é", "e\u0301"), id="combining accent"),
        pytest.param(TABLE.replace(",", ", ").replace("\n", "\xa0\n"), id="spaces"),
        pytest.param(TABLE.replace("4.5", "45E-01").replace(",2", ",+2.00"), id="spellings"),
        pytest.param("name;Dune;Emma, abridged;1984\nAna;4,5;;3\nZoé;0;2;5", id="semicolons"),
        pytest.param("\tDune\tEmma, abridged\t1984\nAna\t4.5\t\t3\nZoé\t0\t2\t5", id="tabs"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    ratings = read(content)
    assert (ratings.members, ratings.items) == (["Ana", "Zoé"], ["Dune", "Emma, abridged", "1984"])
    assert (ratings.values.tolist(), ratings.unit) == ([[9, 0, 6], [0, 4, 10]], 2)
    assert ratings.notes == []


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        ("10,20", [10, 20], 1),
        ("0.1,0.25", [2, 5], 20),
        ("1.125,1", [9, 8], 8),
        ("0.000000001,1", [1, 10**9], 10**9),
        ("1e9,-0", [10**9, 0], 1),
        (",", [0, 0], 1),
    ],
)
def test_decimals_become_the_coarsest_whole_steps(read, cells, values, unit):
    ratings = read(f"member,A,B\nAna,{cells}")
    assert (ratings.values.tolist(), ratings.unit) == ([values], unit)


def test_decimal_commas_are_not_taken_for_separators(read):
    ratings = read("name;Emma, abridged\nAna;4,5\nBen;2,5")
    assert (ratings.members, ratings.values.tolist()) == (["Ana", "Ben"], [[9], [5]])


def test_semicolons_in_a_name_are_not_taken_for_separators(read):
    assert read("name,Eat; pray; love\nAna,4").items == ["Eat; pray; love"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *((text, "is not a number") for text in ("good", "nan", "inf", "1/2", "1_0", "4 5", "²")),
        ("9" * 5000, "is not a number"),
        ("-1", "is negative"),
        ("1000000001", "is above the limit"),
        ("1e999999999", "exponent that is out of range"),
        ("1e-999999999", "exponent that is out of range"),
        ("0.30000000000000004", "more than 9 decimals"),
        ('"1,000"', "could be thousands or decimals. Write 1000 or 1,0000"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_rating_is_named_by_cell_and_cause(read, cell, cause):
    with pytest.raises(InputError) as error:
        read(f'member,"Du\nne",Emma\nAna,1,2\n\nBen,3,{cell}\n')
    assert str(error.value).startswith("Line 5, column C ('Ben' on 'Emma'): ")
    assert cause in str(error.value)
    assert len(str(error.value)) < 200


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "The file is empty"),
        ("\ufeff\n,,\n", "The file is empty"),
        ("member,A,B\n", "only one row"),
        ("Our books\nmember,A\nAna,1", "Line 1 names no items"),
        ("Our books,,\nmember,A,B\nAna,1,2", "Line 1 names no items"),
        ("member,A,B, A\nAna,1,2,3", "item 'A' in columns B and D"),
        ("member,A\nAna,1\nBen,1\nAna ,2", "'Ana' is on lines 2 and 4"),
        ("member,A,B\nAna,1,2\nBen,1", "Line 3 has 2 of the 3 cells"),
        ("member,A,B\nAna,4,5,", "Line 2 has 4 cells, but line 1 has 3"),
        ("member,A\n,1", "Line 2, column A: the member's name is missing"),
        ("member,A" + "," * 25 + "\nAna" + "," * 26 + "1", "column AA: the item's name is missing"),
        ('member,A\n"Ana,1\nBen,2', "Line 2 is not valid CSV"),
        ("member;A\nAna;1.000", "could be thousands or decimals"),
        ("member,A,B\nAna,0.001,2000000", "Line 2, column C: .* steps of 1/1,000"),
        (TABLE.encode("cp1252"), "Line 3 of the file is not UTF-8"),
        (TABLE.encode("utf-16")[:-1], "Line 3 of the file is not UTF-16"),
        (b"PK\x03\x04\x14\x00\xff", "not plain text"),
    ],
)
def test_a_bad_table_says_what_is_wrong_and_where(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_path_that_is_no_file_is_refused(tmp_path):
    for path in tmp_path, tmp_path / "missing.csv":
        with pytest.raises(InputError, match="cannot be read"):
            read_table(path)


@pytest.mark.parametrize(
    ("limit", "size"),
    [
        ("formats.delimited.MAX_BYTES", len(TABLE.encode())),
        ("formats.table.MAX_MEMBERS", 2),
        ("formats.table.MAX_CELLS", 6),
        ("checks.MAX_GOODS", 3),
    ],
)
def test_a_table_may_reach_each_limit_but_not_pass_it(read, monkeypatch, limit, size):
    monkeypatch.setattr(f"allocation.{limit}", size)
    assert read(TABLE).values.shape == (2, 3)
    monkeypatch.setattr(f"allocation.{limit}", size - 1)
    with pytest.raises(InputError, match="limit"):
        read(TABLE)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Ana,4,5\nBen,1,2", "read as item names"),
        ("Dune,Emma\n4,5\n1,2", "read as member names"),
        ("Item,Ana\nDune,5", "each row was read as a member"),
        ("member,Dune\nAna,4\nTotal,4", "'Total' was read as a member"),
        ("member,Dune,Average\nAna,4,4", "'Average' was read as an item"),
    ],
)
def test_a_table_that_may_be_meant_another_way_gets_a_note(read, content, note):
    [found] = read(content).notes
    assert note in found


def test_numbers_under_a_members_heading_are_plainly_names(read):
    assert read("member,1,2\n7,4,5").notes == []


NAMES = st.lists(st.text('ab,;"é', min_size=1, max_size=5), min_size=1, max_size=4, unique=True)


@settings(derandomize=True, deadline=None, database=None)
@given(members=NAMES, items=NAMES, delimiter=st.sampled_from(",;\t"), data=st.data())
def test_what_a_csv_writer_wrote_is_read_back_exactly(read, members, items, delimiter, data):
    row = st.lists(st.decimals(0, 1000, places=2), min_size=len(items), max_size=len(items))
    rows = [data.draw(row) for _ in members]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [["member", *items], *([name, *cells] for name, cells in zip(members, rows, strict=True))]
    )
    ratings = read(text.getvalue())
    assert (ratings.members, ratings.items) == (members, items)
    assert [[Fraction(n, ratings.unit) for n in each] for each in ratings.values.tolist()] == rows
