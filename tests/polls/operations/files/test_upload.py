"""The upload page and the downloads."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from allocation.formats import read
from fairvote.polls.models import Poll
from fairvote.polls.operations import close_poll
from tests import dinners
from tests.polls.helpers import member_url, organizer_url, poll_with, text_of

CELLS = "Name\tDune\tEmma\tBeloved\nAna\t4,5\t2\t\nBen\t1\t0\t3,5\n"
both_kinds = pytest.mark.parametrize("kind", ["csv", "xlsx"])


def test_the_preview_creates_nothing_and_carries_the_file_on(client):
    preview = client.post("/upload/", {"cells": CELLS})
    assert "2 members, 3 items" in text_of(preview)
    assert not Poll.objects.exists()
    form = {"packed": preview.context["source"].packed, "title": "Books", "create": "closed"}
    assert "Pick from 1 to 3" in text_of(client.post("/upload/", {**form, "k": 9}))
    assert not Poll.objects.exists()
    result = client.post("/upload/", {**form, "k": 2}, follow=True)
    assert "4.5 of a possible 6.5" in text_of(result)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "Choose a file"),
        ({"packed": "é"}, "Choose a file"),
        ({"cells": CELLS, "file": b"a"}, "not both"),
        ({"file": b"%PDF-1"}, "a PDF"),
        ({"file": b"x" * 10_000_001}, "10 MB"),
        ({"cells": "Name,A,B\n" + "".join(f"P{n},1,2\n" for n in range(10_001))}, "10,000 members"),
        ({"cells": "Name,A,B\nAna,5001,1\nBen,1,2"}, "at most 1000 steps"),
        ({"cells": CELLS, "option": "colour=red"}, "no option"),
    ],
)
def test_a_bad_upload_names_the_cause(client, fields, words):
    file = {"file": SimpleUploadedFile("a.csv", fields["file"])} if "file" in fields else {}
    response = client.post("/upload/", {**fields, **file})
    assert response.status_code == 422
    assert (
        words in " ".join(response.text.split()).partition('role="alert"')[2].partition("Up to")[0]
    )


def test_a_file_too_large_to_carry_is_asked_for_again(client, monkeypatch):
    monkeypatch.setattr("fairvote.polls.forms.upload.MOST_CARRIED", 10)
    file = SimpleUploadedFile("a.tsv", CELLS.encode())
    assert "choose it again" in text_of(client.post("/upload/", {"file": file}))


def test_the_page_restores_an_export_with_its_half_stars(client):
    client.post("/upload/", {"cells": CELLS, "title": "Books", "k": 2, "create": "closed"})
    first = Poll.objects.get()
    file = SimpleUploadedFile("a.json", client.get(organizer_url("export", first)).content)
    client.post("/upload/", {"file": file, "create": "open"})
    copy = Poll.objects.exclude(pk=first.pk).get()
    assert (copy.unit, copy.result.report) == (2, first.result.report)
    ratings = read(client.get(organizer_url("organizer-csv", copy)).content).ratings
    assert (ratings.unit, ratings.values.tolist()) == (2, [[9, 4, 0], [2, 0, 7]])


@both_kinds
def test_a_download_reads_back_in(client, kind):
    rows = {"=1+1": [0, None], "007": [5, 2]}
    poll = poll_with(rows, k=1, items=["@A", "3-4"], title='../Café "x"')
    close_poll(poll)
    response = client.get(organizer_url(f"organizer-{kind}", poll))
    assert response["Content-Disposition"] == f'attachment; filename="cafe-x.{kind}"'
    ratings = read(response.content).ratings
    assert (list(ratings.members), list(ratings.items)) == (list(rows), ["@A", "3-4"])
    assert ratings.values.tolist() == [[0, 0], [5, 2]]
    assert ratings.rated.tolist() == [[True, False], [True, True]]


@both_kinds
@pytest.mark.parametrize("public", [False, True])
@pytest.mark.parametrize("closed", [False, True])
def test_a_member_downloads_others_ratings_only_with_a_public_result(client, kind, public, closed):
    poll = poll_with(dinners.RATINGS, k=dinners.K, items=dinners.ITEMS, ratings_public=public)
    if closed:
        close_poll(poll)
    content = client.get(member_url(f"member-{kind}", poll)).content
    assert list(read(content).ratings.members) == (
        ["Ana", "Ben", "Cy"] if public and closed else ["Ana"]
    )
    if kind == "xlsx":
        cells = {c for sheet in load_workbook(io.BytesIO(content)) for r in sheet.values for c in r}
        assert ("Ben" in cells, "Gets" in cells) == (public and closed, closed)


@both_kinds
def test_a_poll_without_members_downloads(client, kind, poll):
    poll.group.members.all().delete()
    assert client.get(organizer_url(f"organizer-{kind}", poll)).status_code == 200
