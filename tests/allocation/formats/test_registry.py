"""What every registered format keeps to, how one is detected, and what it takes to add one."""

import json

import pytest
from django.core.management import call_command

from allocation import InputError
from allocation.formats import Options, Ratings, Settings, read
from allocation.formats.common.options import OPTIONS
from allocation.formats.common.types import Format, Writer
from allocation.formats.registry import FORMATS, accepted, writers
from tests.allocation.formats.samples import (
    ABCVOTING,
    ABIF,
    BLT,
    PABULIB,
    PREFLIB,
    ROWS,
    TABLE,
    archive,
    cells,
    export,
    group_export,
    ods,
    workbook,
    xls,
)

SAMPLES = {
    "csv": TABLE.encode(),
    "xlsx": workbook(ROWS),
    "ods": ods(ROWS),
    "xls": xls(ROWS),
    "zip": archive({"ratings.csv": TABLE}),
    "blt": BLT.encode(),
    "abif": ABIF.encode(),
    "abcvoting": ABCVOTING.encode(),
    "pabulib": PABULIB.encode(),
    "preflib": PREFLIB.encode(),
    "export": json.dumps(export()).encode(),
    "group-export": json.dumps(group_export()).encode(),
}


def read_tally(text, context):
    """A member a line, as in "Ana 1 0", with ratings of tea and coffee."""
    rows = [line.split() for line in text.removeprefix("TALLY\n").splitlines()]
    values = [list(map(int, row[1:])) for row in rows]
    return context.reading(Ratings([row[0] for row in rows], ["Tea", "Coffee"], values), Settings())


TALLY = Format(
    name="tally",
    label="Tally",
    noun="a tally",
    extensions=("tally",),
    options={"encoding"},
    takes=str,
    recognizes=lambda start: start.startswith("TALLY"),
    read=read_tally,
    writer=Writer(lambda ratings, _: " ".join(ratings.members).encode(), "text/plain", "Tally"),
)


@pytest.fixture
def tally():
    FORMATS.insert(0, TALLY)
    yield
    FORMATS.remove(TALLY)


@pytest.mark.parametrize("each", FORMATS, ids=lambda each: each.name)
def test_every_format_reads_its_sample_and_what_it_writes(each):
    assert [other for other in FORMATS if other.name == each.name] == [each]
    assert set(each.options) <= OPTIONS.keys()
    assert each.label in accepted()
    for extension in each.extensions:
        reading = read(SAMPLES[each.name], f"sample.{extension.upper()}")
        assert reading.format == each.name
    if each.writer:
        again = read(each.writer.write(reading.ratings, None))
        assert (again.format, cells(again)) == (each.name, cells(reading))


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"csv"}))
@pytest.mark.parametrize("extension", ["csv", "pb", "json"])
def test_content_counts_for_more_than_the_extension(name, extension):
    assert read(SAMPLES[name], f"sample.{extension}").format == name


def test_text_is_not_read_as_a_binary_format_for_its_extension():
    assert read(SAMPLES["csv"], "sample.xlsx").format == "csv"


def test_a_web_page_is_refused_although_it_is_called_csv():
    with pytest.raises(InputError, match="web page"):
        read(b"<html>Name,A\nAna,1", "sample.csv")


@pytest.mark.parametrize(("start", "name"), [("TALLY\n", ""), ("", "votes.tally")])
def test_a_new_format_is_found_by_content_or_by_extension(tally, start, name):
    reading = read(f"{start}Ana 1 0\nBen 2 3".encode(), name, Options(sheet="A"))
    assert (reading.format, reading.ratings.members) == ("tally", ["Ana", "Ben"])
    assert [note.text for note in reading.notes] == [
        "This kind of file has no use for the option sheet."
    ]


def test_a_new_format_reaches_the_help_and_the_command(tally, tmp_path, capsys):
    assert "Tally" in accepted()
    assert "tally" in writers()
    (tmp_path / "in.tally").write_text("Ana 1 0\nBen 2 3")
    call_command("solve", str(tmp_path / "in.tally"), "--k=1", f"--save={tmp_path / 'out.tally'}")
    assert "Read as a tally: utf-8." in capsys.readouterr().out
    assert (tmp_path / "out.tally").read_text() == "Ana Ben"
