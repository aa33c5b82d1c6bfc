"""Encodings, separators and quoting."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from allocation import InputError
from allocation.formats import Options, read, read_file
from tests.allocation.formats.samples import (
    RATINGS,
    TABLE,
    answered,
    archive,
    asked,
    cells,
    notes,
    seeded,
)

SAVED = {
    "pasted": TABLE,
    "UTF-8": TABLE.encode(),
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "UTF-16": TABLE.encode("utf-16"),
    "UTF-16 without a mark": TABLE.encode("utf-16-le"),
    "big-endian UTF-16": TABLE.encode("utf-16-be"),
    "UTF-32": TABLE.encode("utf-32"),
    "CRLF": TABLE.replace("\n", "\r\n"),
    "CR": TABLE.replace("\n", "\r"),
    "declared separator": "sep=,\r\n" + TABLE,
    "no last line end": TABLE.rstrip(),
    "empty rows": TABLE.replace("\n", "\n\n,,,\n \n"),
    "empty last columns": TABLE.replace("\n", ",,\n"),
    "empty first column": "," + TABLE.replace("\n", "\n,"),
    "combining accent": TABLE.replace("é", "e\u0301"),
    "padding": TABLE.replace(",", ", ").replace("\n", "\xa0\n").replace("Ana", "Ana\0"),
    "spellings": TABLE.replace("4.5", "45E-01").replace(",2", ",+2.00").replace(",3", ",\uff13"),
    "semicolons": "name;Dune;Emma, abridged;1984\nAna;4,5;;3\nZoé;0;2;5",
    "tabs": "name\tDune\tEmma, abridged\t1984\nAna\t4.5\t\t3\nZoé\t0\t2\t5",
    "code fence": f"```csv\n{TABLE}```\n",
    "Markdown": "|name|Dune|Emma, abridged|1984|\n|:-|-|-|--:|\n|Ana|4.5||3|\n|Zoé|0|2|5|",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(form):
    reading = read(SAVED[form])
    assert reading.ratings.items == ["Dune", "Emma, abridged", "1984"]
    assert cells(reading) == RATINGS
    assert reading.notes == ()


@pytest.mark.parametrize("form", SAVED)
def test_the_options_that_were_worked_out_give_the_same_reading(form):
    assert cells(read(SAVED[form], options=read(SAVED[form]).options)) == RATINGS


@pytest.mark.parametrize(
    "name", ["Zoé", "Jürgen Groß", "Conceição", "L\u2019été", "«Émile»", "5 €"]
)
def test_western_text_is_assumed_and_shown(name):
    reading = read(f"member,A\n{name},1".encode("cp1252"))
    assert (reading.ratings.members, reading.options.encoding) == ([name], "cp1252")
    assert f"Western (cp1252): '{name}'" in notes(reading)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Ирина", "cp1251"),
        ("Michał", "cp1250"),
        ("Ελένη", "cp1253"),
        ("Renée", "mac-roman"),
        ("Renée", "cp850"),
        ("田中さん", "cp932"),
        ("王小明", "gb18030"),
        ("김민수", "cp949"),
    ],
)
def test_another_code_page_is_chosen_by_how_a_name_reads(name, encoding):
    content = f"member,A\n{name},1".encode(encoding)
    labels = {choice.value: choice.label for choice in asked(content, "Line 2").choices}
    assert name in labels[encoding]
    assert answered(content, "not UTF-8", "encoding", encoding).ratings.members == [name]


def test_one_stray_byte_does_not_garble_a_file():
    asked("member,Café,Thé\n".encode() + b"Zo\xe9,1,2", "Line 2 .* although other parts seem to be")


def test_decimal_commas_are_not_taken_for_separators():
    reading = read("name;Emma, abridged\nAna;4,5\nBen;2,5")
    assert cells(reading) == {"Ana": {"Emma, abridged": 4.5}, "Ben": {"Emma, abridged": 2.5}}


def test_semicolons_in_a_name_are_not_taken_for_separators():
    assert read("name,Eat; pray; love\nAna,4").ratings.items == ["Eat; pray; love"]


def test_a_separator_can_be_named():
    reading = read("name,A;B\nAna,1;2", options=Options(separator="semicolon"))
    assert cells(reading) == {"Ana,1": {"B": 2}}


def test_a_name_may_start_with_a_quoted_word():
    reading = read('name\t"Weird" Tales\nAna\t4')
    assert reading.ratings.items == ["Weird Tales"]
    assert "The quotes were dropped" in notes(reading)


def test_a_short_row_is_noted_and_a_long_one_refused():
    short = read("member,A,B\nAna,1,2\nBen,1")
    assert cells(short)["Ben"] == {"A": 1}
    assert "Row 3: not as many cells" in notes(short)
    asked("member,A,B\nAna,1,2\nBen,4,5,3", "Row 3 has 4 cells, but the headings in row 1 have 3")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "The file is empty"),
        ("\ufeff\n,,\n", "The file is empty"),
        ("member A B\nAna 1 2", "only one column"),
        ('member,A\n"Ana,1\nBen,2', "Row 2 cannot be cut into cells"),
        ('member,A\n"Ana,1\n"Ben",2', "Row 2 cannot be cut into cells"),
        ("member,A\n\ud800,1", "half of a Unicode character"),
        (TABLE.encode("utf-16")[:-1], "Line 3 is not utf-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is a picture"),
        (b"\xfe\1\0\2\xff\0\3", "neither text nor"),
        ('[{"name": "Ana"}]', "is JSON, but not an export"),
        (archive({"Index/Document.iwa": ""}), "Apple's Numbers"),
        (archive({"word/document.xml": ""}), "a text document"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "a damaged .xls workbook"),
        (b"%PDF-1.7", "is a PDF"),
        ("<!DOCTYPE html><p>Sign in, please", "web page"),
    ],
)
def test_what_is_no_table_says_so(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_path_that_is_no_file_is_refused(tmp_path):
    for path in tmp_path, tmp_path / "missing.csv":
        with pytest.raises(InputError, match="cannot be read"):
            read_file(path)


NAMES = st.lists(st.text('ab,;"é', min_size=1, max_size=5), min_size=1, max_size=4, unique=True)


@seeded
@given(members=NAMES, items=NAMES, delimiter=st.sampled_from(",;\t"), data=st.data())
def test_what_any_csv_writer_wrote_is_read_exactly(members, items, delimiter, data):
    row = st.fixed_dictionaries(dict.fromkeys(items, st.decimals(0, 1000, places=2)))
    ratings = {member: data.draw(row) for member in members}
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [["member", *items], *([name, *map(ratings[name].get, items)] for name in members)]
    )
    assert cells(read(text.getvalue())) == ratings


def test_names_that_differ_only_in_an_invisible_mark_are_repeats():
    assert asked("Name,A,B\nAna,1,2\nA\u200ena,2,1", "Listed more than once")


def test_the_flags_of_two_regions_are_different_names():
    flags = [
        "🏴" + "".join(chr(0xE0000 + ord(letter)) for letter in f"{region}\x7f")
        for region in ("gbeng", "gbsct")
    ]
    assert read(f"Name,{','.join(flags)}\nAna,1,2").ratings.items == flags
