import json
import os
import re
import socket
from urllib.error import HTTPError

import pytest
from django.core.management import get_commands, load_command_class

import fairvote
from tests import dinners
from tests.processes import manage, opener, refusal, serving


def test_serve_is_safe_by_default_and_its_polls_and_key_outlast_a_restart(tmp_path):
    with serving(tmp_path, from_nothing=True, cold=True) as server:
        assert server.url.startswith("http://127.0.0.1:")
        with opener.open(f"{server.url}/static/css/base.css") as stylesheet:
            assert stylesheet.headers["Server"] == "waitress"
        poll = server.api("POST", "polls/", dinners.NEW_POLL)
        token = poll["organizer_token"]
        with pytest.raises(HTTPError) as missing:
            opener.open(f"{server.url}/organize/{token}/99/")
        assert "This link leads nowhere" in missing.value.read().decode()
    assert "Not Found: /organize/[secret]/99/" in server.log.read_text()
    assert token not in server.log.read_text()
    if os.name == "posix":
        assert server.process.returncode == 0
        assert (tmp_path / "data/secret-key").stat().st_mode & 0o077 == 0
    key = (tmp_path / "data/secret-key").read_text()
    with serving(tmp_path, "--no-worker") as server:
        export = server.api("GET", f"polls/{poll['id']}/export/", token=token)
    assert export["title"] == "Dinners"
    assert (tmp_path / "data/secret-key").read_text() == key


def test_a_busy_port_gets_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal(tmp_path, "serve", "--port", str(taken.getsockname()[1]))
    assert not any(tmp_path.iterdir())


def test_no_command_takes_an_abbreviated_flag():
    for name, app in get_commands().items():
        if app in ("fairvote", "allocation"):
            assert not load_command_class(app, name).create_parser("fairvote", name).allow_abbrev


def test_version_and_help_are_fairvotes_own(tmp_path):
    for words in ["--version"], ["solve", "--version"]:
        assert manage(tmp_path, *words).stdout == f"fairvote {fairvote.__version__}\n"
    listed = re.findall(r"^  (\w+)", manage(tmp_path).stdout, re.MULTILINE)
    ours = {name for name, app in get_commands().items() if app in ("fairvote", "allocation")}
    assert set(listed) == ours - {"sendtestemail"}
    assert "sendtestemail" in manage(tmp_path, FAIRVOTE_MAIL_URL="smtp://localhost").stdout


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FAIRVOTE_SITE_URL", "vote.example.org"),
        ("FAIRVOTE_SITE_URL", "http://[::1"),
        ("FAIRVOTE_SITE_URL", "https://example.org/vote"),
        ("FAIRVOTE_TIME_LIMIT", "soon"),
        ("FAIRVOTE_DATA_DIR", __file__),
        ("DATABASE_URL", "polls.db"),
        ("DATABASE_URL", "postgres://user:pass#word@localhost/polls"),
    ],
    ids=["site", "broken site", "sub-path", "time limit", "folder", "database", "broken database"],
)
def test_a_bad_setting_gets_one_line_that_names_it(tmp_path, name, value):
    assert name in refusal(tmp_path, "serve", "--port", "0", **{name: value})


def test_solve_leaves_the_data_folder_alone(tmp_path):
    table = tmp_path / "ratings.csv"
    table.write_text("member,Dune,Emma\nAna,1,4\n")
    run = manage(tmp_path / "data", "solve", str(table), "--k", "1", "--json")
    assert json.loads(run.stdout)["selected"] == ["Emma"]
    assert not (tmp_path / "data").exists()


def test_serve_says_how_to_create_the_superuser_until_there_is_one(tmp_path):
    def greeting():
        with serving(tmp_path, "--no-worker") as server:
            return "".join(iter(server.process.stdout.readline, "Press Ctrl-C to stop.\n"))

    assert "manage.py createsuperuser" in greeting()
    manage(
        tmp_path / "data", "createsuperuser", "--no-input", "--username=root", "--email=a@b.example"
    )
    assert "createsuperuser" not in greeting()
