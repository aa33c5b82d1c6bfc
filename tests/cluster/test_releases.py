"""What each release stored opens whole in this one. `tests/releases/make.py` made the files."""

import json
import os
import re
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from fairvote import __version__
from tests import dinners
from tests.cluster.working import working
from tests.polls.exports import by_name, group_by_name
from tests.processes import manage, opener, serving, serving_alone
from tests.remote import eventually

pytestmark = pytest.mark.storage

RELEASES = Path(__file__).parent.parent / "releases"
ENGINE = "postgresql" if os.environ.get("DATABASE_URL") else "sqlite"
FOLDERS = sorted(RELEASES.glob(f"*/{ENGINE}"))
each_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.parent.name)


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def as_much_as(kept, now):
    """`now` without the fields that were added after `kept` was made."""
    if isinstance(kept, dict) and isinstance(now, dict):
        return {key: as_much_as(kept[key], now[key]) for key in kept if key in now}
    if isinstance(kept, list) and isinstance(now, list) and len(kept) == len(now):
        return list(map(as_much_as, kept, now))
    return now


def logs_in(server, account):
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    address = f"{server.url}/admin/login/?next=/admin/polls/poll/"
    token = re.search(r'csrfmiddlewaretoken" value="(\w+)', browser.open(address).read().decode())
    form = urlencode({**account, "csrfmiddlewaretoken": token[1]}).encode()
    return "Next week" in browser.open(address, form).read().decode()


def test_this_version_has_its_files():
    assert RELEASES / __version__ / ENGINE in FOLDERS


@each_release
def test_a_database_opens_whole(folder, tmp_path, empty_database):
    contents = load(folder / "contents.json")
    restored = manage(tmp_path / "data", "restore", str(folder / "backup"), **empty_database)
    assert restored.returncode == 0, restored.stderr
    with serving(tmp_path, "--no-worker", **empty_database) as server:
        code = f"print(*(m.objects.count() for m in ({', '.join(contents['rows'])})))"
        code += "; print({p.calendar_sequence == p.revision for p in Poll.objects.all()})"
        shown = manage(tmp_path / "data", "shell", "-v0", "-c", code, **empty_database)
        *counted, calendars_count_on = shown.stdout.split()
        assert list(map(int, counted)) == list(contents["rows"].values())
        assert calendars_count_on == "{True}"
        for name, poll in contents["polls"].items():
            route, kept = f"polls/{poll['id']}/", load(folder / f"export-{name}.json")
            export = server.api("GET", f"{route}export/", token=poll["organizer_token"])
            assert as_much_as(kept, export) == kept, name
            for token, ratings in poll["ballots"].items():
                assert server.api("GET", f"{route}ballot/", token=token)["ratings"] == ratings
            for link in *poll["links"], f"{poll['links'][0]}result/":
                assert opener.open(server.url + link).status == 200
        assert logs_in(server, contents["account"])

        poll = contents["polls"]["second-round"]
        route, token = f"polls/{poll['id']}/", poll["organizer_token"]
        server.api("PATCH", route, {"rule": "nash-ejr"}, token=token)
        assert server.api("GET", f"{route}export/", token=token)["earlier_rounds"] == 1

        poll = contents["polls"]["unsolved"]
        route, token = f"polls/{poll['id']}/result/", poll["organizer_token"]
        with working(tmp_path, **empty_database):
            picks = eventually(lambda: server.api("GET", route, token=token).get("selected"))
    assert picks == dinners.PICKS
    assert server.log.read_text() == ""


@each_release
def test_every_export_is_restored_whole_and_solves_to_its_result(folder, tmp_path, database):
    with serving_alone(tmp_path, FAIRVOTE_RATE_LIMITS="off", **database) as server:
        for name in load(folder / "contents.json")["polls"].keys() - {"unsolved"}:
            file = folder / f"export-{name}.json"
            made = server.api("POST", "polls/import/", load(file))
            route, kept = f"polls/{made['id']}/export/", by_name(load(file))
            if not kept["closed_at"] and kept.pop("earlier_rounds", None):
                # Only the group's file holds those rounds, and the next test restores that.
                assert "restore the whole group's file" in made["notes"][-1]
                for member in kept["members"]:
                    del member["standing"]
            export = server.api("GET", route, token=made["organizer_token"])
            assert as_much_as(kept, by_name(export)) == kept, name
    file = folder / "export-first-round.json"
    solved = manage(tmp_path / "data", "solve", str(file), "--json")
    assert json.loads(solved.stdout)["selected"] == load(file)["result"]["selected"]


@pytest.mark.parametrize(
    "file",
    sorted(RELEASES.glob(f"*/{ENGINE}/group-*.json")),
    ids=lambda path: f"{path.parts[-3]}-{path.stem}",
)
def test_a_groups_export_is_restored_whole(file, tmp_path, database):
    with serving_alone(tmp_path, FAIRVOTE_RATE_LIMITS="off", **database) as server:
        token = server.api("POST", "polls/import/", load(file))["organizer_token"]
        kept = json.loads(json.dumps(group_by_name(load(file))))
        export = server.api("GET", "group/export/", token=token)
    assert as_much_as(kept, json.loads(json.dumps(group_by_name(export)))) == kept
