"""The API on a real server, against its own schema and its own manual."""

import json
import os
import re
import shutil
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

import pytest
from drf_spectacular.validation import validate_schema

from tests import dinners
from tests.processes import serving_alone

EXAMPLES = os.environ.get("FUZZ_EXAMPLES", "2")
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance,negative_data_rejection"
)
# These would take away the token or the poll that the other routes are tried on.
ENDINGS = ("delete_", "remove_member", "replace_organizer_link", "replace_member_link")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving_alone(tmp_path_factory.mktemp("server")) as running:
        yield running


def test_the_schema_is_valid_openapi(server):
    validate_schema(server.api("GET", "schema/"))


def test_a_body_too_large_to_read_is_refused_in_json(server):
    connection = HTTPConnection(server.url.removeprefix("http://"))
    connection.request("POST", "/api/v1/solve/", headers={"Content-Length": str(10**9)})
    answer = connection.getresponse()
    assert (answer.status, answer.headers["Content-Type"]) == (413, "application/json")
    assert json.load(answer) == {"detail": "The body is over 101,000,000 bytes."}


@pytest.mark.skipif(not all(map(shutil.which, ["curl", "bash"])), reason="Needs curl and bash.")
def test_the_walk_in_the_manual_prints_what_it_says(server, tmp_path):
    manual = (Path(__file__).parents[2] / "docs/library/api.md").read_text()
    script, printed = re.search(r"```sh\n(.*?)```\s*```text\n(.*?)```", manual, re.S).groups()
    env = {**os.environ, "API": f"{server.url}/api/v1", "no_proxy": "*"}
    command = ["bash", "-eo", "pipefail", "-c", script]
    run = subprocess.run(
        command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=120
    )
    assert (run.returncode, run.stderr, run.stdout) == (0, "", printed)


@pytest.mark.parametrize("who", ["organizer", "member"])
def test_schemathesis_finds_nothing(server, tmp_path, who):
    """The organizer starts with an open poll, and the member with a live result."""
    poll = server.api("POST", "polls/", {**dinners.NEW_POLL, "live_results": True})
    ids = [item["id"] for item in poll["items"]]
    for member in poll["members"]:
        ballot = {"ratings": dict(zip(ids, dinners.RATINGS[member["name"]], strict=True))}
        server.api("PUT", f"polls/{poll['id']}/ballot/", ballot, token=member["token"])
    token = poll["organizer_token"] if who == "organizer" else member["token"]
    known = {"poll_id": poll["id"], "item_id": ids[1], "member_id": member["id"]}
    (tmp_path / "schemathesis.toml").write_text(
        # A list past its limit can also be a body past its limit, which is a 413.
        '[checks.negative_data_rejection]\nexpected-statuses = ["4xx"]\n[parameters]\n'
        + "".join(f"{name} = {json.dumps(pk)}\n" for name, pk in known.items())
    )
    phases = os.environ.get("FUZZ_PHASES", "examples,fuzzing")
    for part in "exclude", "include":
        command = [
            *(sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/api/v1/schema/"),
            *("--header", f"Authorization: Bearer {token}", "--checks", CHECKS, "--seed", "1"),
            *("--max-examples", EXAMPLES, "--phases", phases, "--suppress-health-check", "all"),
            *(f"--{part}-operation-id-regex", "|".join(ENDINGS)),
        ]
        env = {**os.environ, "no_proxy": "*"}
        run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        print(run.stdout)
    assert "Traceback" not in server.log.read_text()
