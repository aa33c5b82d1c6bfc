import io
import struct
import zipfile
from datetime import date

import pytest

from allocation import InputError
from allocation.formats import Limits, Options, read
from tests.allocation.formats.samples import (
    RATINGS,
    ROWS,
    answered,
    asked,
    cells,
    notes,
    ods,
    repacked,
    workbook,
    xls,
)


def test_a_workbook_reads_as_its_csv_would():
    reading = read(workbook([[], [None, "Our books"], *([None, *row] for row in ROWS)]), "a.csv")
    assert (reading.format, reading.options.sheet, cells(reading)) == ("xlsx", "Sheet", RATINGS)


def test_numbers_are_read_as_a_spreadsheet_shows_them():
    data = workbook([["Name", "A", "B", "C"], ["Ana", 0.5, 1.125, "2"]])
    ratings = read(repacked(data, b"<v>0.5</v>", b"<v>0.30000000000000004</v>")).ratings
    assert (ratings.values.tolist(), ratings.unit) == ([[12, 45, 80]], 40)


def test_check_boxes_are_ticks():
    reading = read(workbook([["Name", "A", "B"], ["Ana", True, False]]))
    assert cells(reading) == {"Ana": {"A": 1, "B": 0}}


def test_a_formula_gives_its_stored_value_and_is_never_taken_for_empty():
    data = workbook([["Name", "A"], ["Ana", "=1+2"], ["Ben", 1]])
    asked(data, "Cell B2 .*'=1\\+2' is a formula without its value")
    assert cells(read(repacked(data, b"<v />", b"<v>3</v>")))["Ana"] == {"A": 3}
    assert cells(read(repacked(data, b'<c r="B2"', b'<c r="B2" t="str"')))["Ana"] == {}


@pytest.mark.parametrize(("cell", "cause"), [(date(2026, 5, 4), "is a date"), ("#REF!", "error")])
def test_dates_and_errors_among_ratings_are_named(cell, cause):
    asked(workbook([["Name", "A"], ["Ana", 4], ["Ben", cell]]), f"Cell B3 .* {cause}")


def test_a_wrong_stated_size_cuts_nothing_off():
    assert cells(read(repacked(workbook(ROWS), b'ref="A1:D3"', b'ref="A1:B2"'))) == RATINGS


def test_the_one_visible_sheet_with_ratings_is_found():
    reading = read(workbook(Help=[["Rate each book"]], Empty=[], Hidden=ROWS[:2], Books=ROWS))
    assert cells(reading) == RATINGS
    assert "The sheet 'Books' was read, not 'Help' and 'Hidden'" in notes(reading)


def test_two_sheets_of_ratings_need_a_choice():
    data = workbook(May=ROWS[:2], June=ROWS)
    assert cells(answered(data, "Which sheet", "sheet", "June")) == RATINGS
    with pytest.raises(InputError, match="no sheet 'July'"):
        read(data, options=Options(sheet="July"))


def test_the_unpacked_size_is_limited():
    data = repacked(workbook(ROWS), b"<sheetData>", b"<sheetData>" + b" " * 10**6)
    assert len(data) < 10**4
    assert cells(read(data)) == RATINGS
    with pytest.raises(InputError, match="1,000,000 bytes when unpacked"):
        read(data, limits=Limits(unpacked_bytes=10**6))


def test_a_part_that_understates_its_size_never_reaches_the_parser(monkeypatch):
    data = bytearray(repacked(workbook(ROWS), b"<sheetData>", b"<sheetData>" + b" " * 10**6))
    entry = data.rindex(b"xl/worksheets/sheet1.xml") - 46
    struct.pack_into("<I", data, entry + 24, 100)
    monkeypatch.setattr("subprocess.run", lambda *_, **__: pytest.fail("It was opened."))
    with pytest.raises(InputError, match="damaged"):
        read(bytes(data))


def test_a_far_row_counts_against_the_limit():
    data = repacked(workbook(ROWS), b'<c r="A3"', b'<c r="A99999"')
    with pytest.raises(InputError, match="limit of 100 rows"):
        read(data, limits=Limits(rows=100))


@pytest.mark.parametrize("save", [ods, xls])
def test_other_workbooks_read_alike(save):
    assert cells(read(save([[], *([None, *row] for row in ROWS)]))) == RATINGS


def test_an_error_in_an_ods_file_is_named():
    error = 'office:value-type="string" office:string-value=""><text:p>#DIV/0!</text:p>'
    cell = f"<table:table-cell {error}</table:table-cell>"
    more = f"<table:table-row><table:table-cell/>{cell}</table:table-row>"
    with pytest.raises(InputError, match="#DIV/0!"):
        read(ods(ROWS, more), options=Options(keep=("4",)))


def test_a_tiny_workbook_with_a_far_cell_cannot_use_up_the_memory():
    data = repacked(workbook(ROWS), b'<c r="D3"', b'<c r="XFD1048576"')
    with pytest.raises(InputError, match="stray cell far from the table"):
        read(data)


def test_xml_entities_are_refused():
    data = repacked(workbook(ROWS), b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet')
    with pytest.raises(InputError, match="defines XML entities"):
        read(data)


def test_what_is_no_whole_workbook_says_so():
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("content.xml", "")
    for data, message in [
        (other.getvalue(), "not an .xlsx workbook"),
        (workbook(ROWS)[:2000], "damaged or incomplete"),
        (workbook([]), "workbook is empty"),
    ]:
        with pytest.raises(InputError, match=message):
            read(data)
