"""Small made-up files, and ways to look at what was read from them."""

import io
import zipfile
from fractions import Fraction
from xml.sax.saxutils import escape

import pytest
import xlwt
from hypothesis import HealthCheck, settings
from openpyxl import Workbook

from allocation.formats import ChoiceNeeded, Options, read

seeded = settings(
    max_examples=30,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)

TABLE = 'member,Dune,"Emma, abridged",1984\nAna,4.5,,3\nZoé,0,2,5\n'
ROWS = [["member", "Dune", "Emma, abridged", 1984], ["Ana", 4.5, None, 3], ["Zoé", 0, 2, 5]]
RATINGS = {"Ana": {"Dune": 4.5, "1984": 3}, "Zoé": {"Dune": 0, "Emma, abridged": 2, "1984": 5}}

PABULIB = """META
key;value
description;A made-up town
num_projects;3
num_votes;2
budget;400000.0
vote_type;approval
currency;EUR
PROJECTS
project_id;cost;name;selected
7;1200.10;"Benches; painted";1
b2;300000;Pool;0
9;0.1;Trees;1
VOTES
voter_id;age;vote
v1;30;7,9
v2;;b2
"""

PREFLIB = """# TITLE: Lunch
# DATA TYPE: toi
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# ALTERNATIVE NAME 1: Soup: hot
# ALTERNATIVE NAME 2: Salad
# ALTERNATIVE NAME 3: Pie
2: 3, {1, 2}
1: 2
"""


def export(**changes):
    return {
        "format": "fairvote-poll",
        "version": 1,
        "title": "Lunch",
        "created_at": "2026-01-31T18:00:00+00:00",
        "closed_at": None,
        "ballot_style": "stars",
        "ratings_public": False,
        "live_results": False,
        "rule_changed_late": False,
        "k": 1,
        "rule": "nash",
        "max_rating": 5,
        "seed": 7,
        "items": [{"id": 11 + j, "name": name} for j, name in enumerate(["Soup", "Salad", "Pie"])],
        "members": [
            {"id": 1, "name": "Ana", "ratings": [5, 0, None]},
            {"id": 2, "name": "Ben", "ratings": [4, 1, 2]},
        ],
        "result": None,
        **changes,
    }


def workbook(rows=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, lines in (sheets or {"Sheet": rows}).items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "Hidden" else "visible"
        for line in lines:
            sheet.append(line)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def repacked(data, old, new, part="xl/worksheets/sheet1.xml"):
    """A workbook with a piece of its XML replaced."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        assert old in source.read(part)
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                content = source.read(name)
                target.writestr(name, content.replace(old, new, 1) if name == part else content)
    return file.getvalue()


def cells(reading):
    """Each member's ratings by item, in the file's units and without the unrated."""
    ratings = reading.ratings
    return {
        member: {
            item: Fraction(value, ratings.unit)
            for item, value, is_rated in zip(ratings.items, row, rated, strict=True)
            if is_rated
        }
        for member, row, rated in zip(
            ratings.members, ratings.values.tolist(), ratings.rated, strict=True
        )
    }


def notes(reading):
    return " ".join(note.text for note in reading.notes)


def asked(content, message):
    with pytest.raises(ChoiceNeeded, match=message) as error:
        read(content)
    return error.value


def answered(content, message, option, value):
    """Read a file that raises a question, by taking one of the choices that it offers."""
    assert (option, value) in [choice[:2] for choice in asked(content, message).choices]
    return read(content, options=Options().choose(option, value))


def group_export():
    poll = export()
    return {
        "format": "fairvote-group",
        "version": 1,
        "name": "Club",
        "by_invitation": False,
        "carry_over": True,
        "season": 1,
        "season_started_at": None,
        "members": [{"id": member["id"], "name": member["name"]} for member in poll["members"]],
        "polls": [{"id": 1, "previous": None, "export": poll}],
        "records": [],
    }


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if value is not None:
                sheet.write(i, j, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows, more=""):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        number = "" if value is None else f' office:value-type="float" office:value="{value}"'
        return f"<table:table-cell{number}/>"

    lines = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sheet">{lines}{more}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def archive(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name, content in files.items():
            target.writestr(name, content)
    return file.getvalue()


BLT = '3 2 # Lunch\n2 3 1=2 0\n(b7) 1 2 - 0\n0\n"Soup"\n"Salad"\n"Pie"\n"Lunch"\n'
ABIF = '{"title": "Lunch"}\n=P:[Pie]\n=S:[Soup]\n2: P>S="Salad" # A tie\n1: Salad\n'
ABCVOTING = (
    "description: Lunch\nprofile: [[0, 1],\n  [2]]\nvoter_weights: [2, 1]\ncommitteesize: 2\n"
)
