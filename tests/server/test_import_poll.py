import json

import pytest

from fairvote.polls.operations import PollDraft, create_poll, export_poll
from tests import dinners
from tests.processes import fill, manage, refusal, serving


def test_a_large_export_comes_back_whole(db, tmp_path):
    items, members = [f"Item {n}" for n in range(2000)], [f"Member {n}" for n in range(126)]
    export = export_poll(create_poll(PollDraft(title="Big", k=3, items=items, members=members)))
    rows = [[(row * item) % 6 for item in range(2000)] for row in range(126)]
    for member, row in zip(export["members"], rows, strict=True):
        member["ratings"] = row
    file = tmp_path / "big.json"
    file.write_text(json.dumps(export))
    with serving(tmp_path, "--no-worker") as server:
        run = manage(tmp_path / "data", "import_poll", str(file), FAIRVOTE_SITE_URL=server.url)
        assert f"Organizer link: {server.url}/organize/" in run.stdout, run.stderr
        *_, token, poll, _end = run.stdout.split("/")
        again = server.api("GET", f"polls/{poll}/export/", token=token)
    assert [member["ratings"] for member in again["members"]] == rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda export: "member,Dune,Emma\nAna,1,4\n", "not a poll's JSON export"),
        (lambda export: json.dumps(export)[:-9], "not valid JSON"),
        (lambda export: json.dumps({**export, "time_zone": "Mars"}), "time_zone: Choose"),
    ],
    ids=["table", "cut short", "impossible"],
)
def test_a_bad_file_gets_one_line(db, tmp_path, content, cause):
    file = tmp_path / "poll"
    file.write_text(content(export_poll(create_poll(PollDraft(**dinners.NEW_POLL)))))
    fill(tmp_path / "data")
    assert cause in refusal(tmp_path / "data", "import_poll", str(file))
