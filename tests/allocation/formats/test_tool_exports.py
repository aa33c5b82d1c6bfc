"""Made-up answers, in the shapes that other tools export."""

import pytest

from allocation import InputError
from allocation.formats import Options, read, read_files
from allocation.formats.tables.tool_exports import SHAPES
from tests.allocation.formats.samples import answered, archive, cells, notes, ods, xls

DOODLE = [
    ['Poll "Dinner"'],
    ["https://doodle.com/poll/x"],
    [],
    [None, "May 2026", None, "June 2026"],
    [None, "Mon 25", None, "Mon 1"],
    [None, "18:00", "20:00", "18:00"],
    ["Ana", "OK", "(OK)", None],
    ["Ben", None, None, "OK"],
    ["Count", "1:0:1", "0:1:1", "1:0:1"],
    ["Ana", "See you there"],
]
LOOMIO = """poll
id,title,author_name
4,Dinner,Ana
poll_options
id,poll_id,name,score
1,4,Soup,5
2,4,Pie,3
votes
id,poll_id,voter_id,voter_name,delegate,created_at,reason,reason_format,Soup,Pie
7,4,3,Ana,false,2026-03-02T11:00:00Z,,md,4,0
8,4,5,Ben,false,2026-03-02T12:00:00Z,Sweet,md,1,3
"""
LETTERBOXD = (
    "Date,Name,Year,Letterboxd URI,Rating\n2026-01-01,Dune,{},x,4.5\n2026-01-02,Up,2009,y,3"
)
EXPORTS = {
    "doodle": (
        xls(DOODLE),
        {
            "Ana": {"May 2026 Mon 25 18:00": 1, "May 2026 Mon 25 20:00": 0.5},
            "Ben": {"June 2026 Mon 1 18:00": 1},
        },
    ),
    "framadate": (
        '\ufeff,"2026-05-25","2026-05-25",\r\n,"noon","evening",\r\n'
        '"Ana","Yes","Under reserve",\r\n"Ben","Unknown","No",\r\n',
        {
            "Ana": {"2026-05-25 noon": 1, "2026-05-25 evening": 0.5},
            "Ben": {"2026-05-25 evening": 0},
        },
    ),
    "rallly": (
        "Name,Email,Responded on (Europe/Berlin),Mon 25 May 2026,Tue 26 May 2026\n"
        "Ana,a@example.org,2026-05-01 10:00:00,Yes,If need be",
        {"Ana": {"Mon 25 May 2026": 1, "Tue 26 May 2026": 0.5}},
    ),
    "nextcloud": (
        ods(
            [
                ["Dinner"],
                ["Please answer"],
                ["From", None, "25 May 18:00", "26 May"],
                ["To", None, "25 May 20:00", "26 May"],
                ["Ana", "a@example.org", "❔", "✔"],
            ]
        ),
        {"Ana": {"25 May 18:00 \N{EN DASH} 25 May 20:00": 0.5, "26 May": 1}},
    ),
    "loomio": (LOOMIO, {"Ana": {"Soup": 4, "Pie": 0}, "Ben": {"Soup": 1, "Pie": 3}}),
    "bettervoting": (
        "ballot_id,precinct,Soup,Pie,overvote_rank,has_duplicate_rank\nb-1,,2,1,,FALSE",
        {"b-1": {"Soup": 0, "Pie": 1}},
    ),
    "civs": (
        "Soup,Pie,Salad\n1,3,3\nNo opinion,1,2",
        {"Row 2": {"Soup": 2, "Pie": 0, "Salad": 0}, "Row 3": {"Pie": 2, "Salad": 1}},
    ),
    "letterboxd": (LETTERBOXD.format(2021), {"ana": {"Dune": 4.5, "Up": 3}}),
    "goodreads": (
        "Book Id,Title,Author,My Rating,Average Rating,Number of Pages\n"
        "1,Emma,J. A.,4,4.02,474\n2,Kim,R. K.,0,3.7,366",
        {"ana": {"Emma": 4}},
    ),
    "storygraph": (
        "Title,Authors,ISBN/UID,Star Rating\nEmma,J. A.,1,3.75",
        {"ana": {"Emma": 3.75}},
    ),
    "imdb": ("Const,Your Rating,Title,IMDb Rating,Year\ntt1,9,Up,8.3,2009", {"ana": {"Up": 9}}),
}


@pytest.mark.parametrize("shape", [shape.name for shape in SHAPES])
def test_every_shape_reads_its_sample(shape):
    content, expected = EXPORTS[shape]
    reading = read(content, "ana.csv", Options(scale="ranks" if shape == "civs" else None))
    assert (reading.shape, cells(reading)) == (shape, expected)
    assert cells(read(content, "ana.csv", reading.options)) == expected


def test_a_table_like_that_of_civs_asks_which_end_is_best():
    assert answered(EXPORTS["civs"][0], "ranks or ratings", "scale", "ratings").shape == "civs"


def test_nextclouds_csv_and_anonymous_votes_in_loomio():
    reading = read("Participants,Email address,Soup,Pie\nAna,a@example.org,maybe,\nBen,,no,yes")
    assert cells(reading) == {"Ana": {"Soup": 0.5}, "Ben": {"Soup": 0, "Pie": 1}}
    reading = read(LOOMIO.replace("Ana", "Anonymous").replace("Ben", "Anonymous"))
    assert (reading.ratings.members, reading.settings.title) == (
        ["Anonymous", "Anonymous (2)"],
        "Dinner",
    )


def test_several_races_need_a_choice():
    content = "ballot_id,precinct,Food!!Soup,Food!!Pie,Drink!!Tea\nb-1,,5,0,3"
    assert cells(answered(content, "several races", "ignore", "E")) == {
        "b-1": {"Soup": 5, "Pie": 0}
    }


def test_a_plain_list_of_one_persons_ratings_is_not_one_item():
    assert cells(read("Name,Rating\nDune,4\nUp,2")) == {"Member": {"Dune": 4, "Up": 2}}


def test_one_file_for_each_member_makes_one_table(tmp_path):
    (tmp_path / "Ben").mkdir()
    files = {
        "Ana.csv": LETTERBOXD.format(2021).encode(),
        "Ben/ratings.csv": LETTERBOXD.format(1984).replace("Up", "UP").encode(),
        "letterboxd-cy-2026-01-31-10-15-utc.zip": archive(
            {"ratings.csv": LETTERBOXD.format(2021), "watched.csv": "", "diary.csv": ""}
        ),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    reading = read_files([tmp_path / name for name in files])
    assert cells(reading) == {
        "Ana": {"Dune (2021)": 4.5, "Up": 3},
        "Ben": {"Dune (1984)": 4.5, "Up": 3},
        "cy": {"Dune (2021)": 4.5, "Up": 3},
    }
    assert "2 of 3 are in several files" in notes(reading)


def test_a_fault_names_its_file_and_archives_do_not_nest_without_end():
    with pytest.raises(InputError, match=r"In 'b\.csv': The file is empty"):
        read(archive({"a.csv": LETTERBOXD.format(2021), "b.csv": ""}))
    for name in "inner.zip", "inner.csv":
        with pytest.raises(InputError, match="archive within an archive"):
            read(archive({name: archive({"a.csv": "Name,A\nAna,1"})}))
