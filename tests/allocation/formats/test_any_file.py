"""What holds for every format: limits, and a reading or a message whatever the bytes."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from allocation import InputError
from allocation.formats import ChoiceNeeded, Limits, Options, read, read_file
from allocation.formats.common.options import OPTIONS
from tests.allocation.formats.samples import (
    ABCVOTING,
    ABIF,
    BLT,
    PABULIB,
    PREFLIB,
    ROWS,
    TABLE,
    export,
    seeded,
    workbook,
)

FILES = {
    "grid": TABLE.encode(),
    "turned": b"Item,Ana,Ben\nA,1,2\nB,1,2\nC,1,2",
    "pairs": b"Member,Item,Rating\nAna,A,1\nAna,B,1\nBen,C,1",
    "xlsx": workbook(ROWS),
    "lists": b"Name,Which?\nAna,A;B\nBen,B;C;D",
    "blt": BLT.encode(),
    "abif": ABIF.encode(),
    "abcvoting": ABCVOTING.encode(),
    "pabulib": PABULIB.encode(),
    "preflib": PREFLIB.encode(),
    "export": json.dumps(export()).encode(),
}
CELLS = [
    *("", "", "1", "2", "4,5", "1.000", "-1", "x", "✓", "no", "n/a", "Ana", "ana", "Ben", "Dune"),
    *("Name", "Item", "Rating", "Total", "ID", "Timestamp", "1/2/26", "Q? [A]", "Q? [B]", "R? [A]"),
    *("Member \\ Item", "\0", '"', "="),
    *("1st", "2nd choice", "4/5", "7/10", "maybe", "(OK)", "Author", "Rank", "1999", "A, B"),
]


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("limit", ["file_bytes", "members", "items", "cells"])
def test_a_file_may_reach_each_limit_but_not_pass_it(kind, limit):
    members, items = read(FILES[kind]).ratings.values.shape
    sizes = {"file_bytes": len(FILES[kind]), "members": members, "items": items}
    size = sizes.get(limit, members * items)
    assert read(FILES[kind], limits=Limits(**{limit: size})).ratings.values.size == members * items
    with pytest.raises(InputError, match=f"over the limit of {size - 1:,} "):
        read(FILES[kind], limits=Limits(**{limit: size - 1}))


def test_a_huge_file_is_refused_unopened(tmp_path, monkeypatch):
    path = tmp_path / "huge.csv"
    path.write_bytes(FILES["grid"])
    monkeypatch.setattr("pathlib.Path.open", lambda *_: pytest.fail("It was opened."))
    with pytest.raises(InputError, match="limit of 10 bytes"):
        read_file(path, limits=Limits(file_bytes=10))


def test_one_wide_row_cannot_blow_up_many_short_ones():
    content = "Name" + ",A" * 1000 + "\nAna,1" * 1000
    with pytest.raises(InputError, match=r"limit of .* cells"):
        read(content, limits=Limits(cells=10_000, rows=2000))


def follow_choices(content, data):
    """Answer a few questions at random. Only an `InputError` may come of it."""
    options = Options()
    for _ in range(4):
        try:
            reading = read(content, options=options)
        except ChoiceNeeded as question:
            choices = question.choices
        except InputError:
            return
        else:
            ratings = reading.ratings
            assert ratings.values.shape == (len({*ratings.members}), len({*ratings.items}))
            assert all([*ratings.members, *ratings.items, (ratings.values >= 0).all()])
            choices = [choice for note in reading.notes for choice in note.choices]
        if not choices:
            return
        options = options.choose(*data.draw(st.sampled_from(choices))[:2])


@pytest.mark.parametrize("kind", FILES)
@seeded
@given(data=st.data())
def test_a_damaged_file_gives_a_reading_or_a_message(kind, data):
    content = FILES[kind]
    pieces = st.binary(max_size=3) | st.sampled_from([b"\n", b";", b",", b'"', b"{", b"0", b"-"])
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        end = start + data.draw(st.integers(0, 8))
        content = content[:start] + data.draw(pieces) + content[end:]
    follow_choices(content, data)


@seeded
@given(data=st.data(), width=st.integers(2, 5))
def test_any_jumble_of_cells_gives_a_reading_or_a_message(data, width):
    row = st.lists(st.sampled_from(CELLS), min_size=width, max_size=width).map(";".join)
    follow_choices("\n".join(data.draw(st.lists(row, min_size=1, max_size=5))), data)


def test_the_manual_lists_every_option():
    manual = (Path(__file__).parents[3] / "docs/users/files.md").read_text(encoding="utf-8")
    assert OPTIONS.keys() == vars(Options()).keys()
    assert [option for option in OPTIONS if f"| `{option}` |" not in manual] == []
