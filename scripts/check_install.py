"""Install fairvote from a wheel and from a git URL, each into a new environment, and use it.

The wheel is built from the working tree, by way of an sdist. The git URL gives the last commit.
"""

import json
import os
import random
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
import venv
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from prepare import ROOT

PACKED = {
    "allocation": "allocation",
    "fairvote": "fairvote",
    "static": "fairvote/static",
    "templates": "fairvote/templates",
}
PATIENCE_SECONDS = 60


def expect(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"Failed: {what}")


def run(*command: object, folder: Path) -> str:
    words = list(map(str, command))
    done = subprocess.run(
        words, cwd=folder, env=environment(folder), capture_output=True, text=True
    )
    expect(done.returncode == 0, f"{' '.join(words)}\n{done.stdout}{done.stderr}")
    return done.stdout


def environment(folder: Path) -> dict[str, str]:
    ours = ("FAIRVOTE_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONPATH")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # Every command would compile Django again.
    return {**inherited, "FAIRVOTE_DATA_DIR": str(folder / "data")}


def copy_working_tree(clone: Path) -> None:
    sources = run("git", "-C", ROOT, "ls-files", "-zco", "--exclude-standard", folder=ROOT)
    for name in sources.split("\0"):
        if (ROOT / name).is_file():
            (clone / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, clone / name)


def new_environment(folder: Path, *, with_pip: bool = False) -> Path:
    """Returns the folder of its programs."""
    venv.create(folder / "venv", with_pip=with_pip, symlinks=os.name != "nt")
    return folder / "venv" / ("Scripts" if os.name == "nt" else "bin")


def install(requirement: object, folder: Path, pip: Path) -> Path:
    """Returns the folder of the new environment's programs. One `pip` serves every environment."""
    programs = new_environment(folder)
    run(pip, "--python", folder / "venv", "install", "--no-compile", requirement, folder=folder)
    return programs


def build_wheel(folder: Path, pip: Path) -> Path:
    run(pip, "install", "--no-compile", "build", folder=folder)
    run(pip.with_name("python"), "-m", "build", "--outdir", folder, ROOT, folder=folder)
    (wheel,) = folder.glob("*.whl")
    sources = run(
        "git", "-C", ROOT, "ls-files", "-co", "--exclude-standard", *PACKED, folder=folder
    )
    wanted = {
        f"{PACKED[top]}/{rest}"
        for top, _, rest in (name.partition("/") for name in sources.splitlines())
        if (ROOT / top / rest).exists()
    }
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    expect(packed == wanted, f"the wheel and the source differ in {sorted(packed ^ wanted)}")
    return wheel


class Visitor:
    def __init__(self, site: str) -> None:
        self._site = site
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def open(self, path: str, body: bytes | None = None, **request: Any) -> str:
        with self._opener.open(Request(self._site + path, body, **request)) as answer:
            return str(answer.read().decode())

    def submit(self, page: str, action: str) -> str:
        """Post the form whose action ends so."""
        form = re.search(
            f'action="([^"]*{action})".*?csrfmiddlewaretoken" value="(.*?)"', page, re.S
        )
        if form is None:
            sys.exit(f"Failed: the page has no form for {action}")
        return self.open(form[1], urlencode({"csrfmiddlewaretoken": form[2]}).encode())

    def api(self, method: str, path: str, body: object = None, token: str = "") -> Any:
        headers = {"Content-Type": "application/json"}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        data = None if body is None else json.dumps(body).encode()
        return json.loads(self.open(f"/api/v1/{path}", data, method=method, headers=headers))


@contextmanager
def serving(program: Path, folder: Path) -> Iterator[Visitor]:
    command = [str(program), "serve", "--port", "0"]
    with subprocess.Popen(
        command, cwd=folder, env=environment(folder), stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            greeting = server.stdout.readline() if server.stdout else ""
            expect("running at" in greeting, "the server starts")
            yield Visitor(greeting.split()[-1].rstrip("/"))
        finally:
            server.terminate()
    expect(os.name == "nt" or server.returncode == 0, "the server stops cleanly")


def check_pages(visitor: Visitor) -> None:
    german = visitor.open("/", headers={"Accept-Language": "de"})
    expect('lang="de"' in german and "Create the poll" not in german, "the pages are translated")
    home, admin = visitor.open("/"), visitor.open("/admin/")
    organizer = visitor.submit(home, "example/")
    result = visitor.submit(organizer, "close/")
    expect("An example result" in result, "the example has a result")
    files = set(re.findall('"(/static/[^"]+)"', home + admin + organizer + result))
    for part in "/static/css/", "/static/js/", "/static/django_htmx/":
        expect(any(part in name for name in files), f"the pages use {part}")
    # The admin site needs Django's own scripts only after the login.
    for name in *files, "/static/admin/js/core.js":
        expect(visitor.open(name), f"{name} is served")


def check_worker(visitor: Visitor, folder: Path) -> None:
    """Nobody visits this poll again, so only a worker can give it a result at its deadline."""
    new = {"title": "Books", "k": 1, "items": ["Dune", "Emma"], "members": ["Ana"]}
    poll = visitor.api("POST", "polls/", new)
    route = f"polls/{poll['id']}/"
    ballot = {"ratings": {poll["items"][1]["id"]: 4}}
    visitor.api("PUT", f"{route}ballot/", ballot, poll["members"][0]["token"])
    file = folder / "data/fairvote.sqlite3"
    with closing(sqlite3.connect(file, isolation_level=None, timeout=20)) as database:
        database.execute("UPDATE polls_poll SET deadline = created_at WHERE id = ?", [poll["id"]])
        solved = "SELECT 1 FROM polls_result WHERE poll_id = ? AND report IS NOT NULL"
        end = time.monotonic() + PATIENCE_SECONDS
        while not database.execute(solved, [poll["id"]]).fetchall():
            expect(time.monotonic() < end, "the worker closes a poll at its deadline")
            time.sleep(0.2)


def result_from_worker(visitor: Visitor) -> tuple[tuple[str, str, None, str], Any]:
    """The request for the result of a poll that is too hard for a web thread, and its picks."""
    names = [f"Number {number}" for number in range(80)]
    new = {"title": "Books", "k": 15, "rule": "leximin", "items": names, "members": names[:60]}
    poll = visitor.api("POST", "polls/", new)
    route, dice = f"polls/{poll['id']}/", random.Random(1)
    for member in poll["members"]:
        ratings = {item["id"]: dice.randint(0, 5) for item in poll["items"]}
        visitor.api("PUT", f"{route}ballot/", {"ratings": ratings}, member["token"])
    closed = visitor.api("POST", f"{route}close/", {}, poll["organizer_token"])
    expect("selected" not in closed, "a hard poll is left to the worker")
    request = ("GET", f"{route}result/", None, poll["organizer_token"])
    while "selected" not in (result := visitor.api(*request)):
        time.sleep(0.5)
    expect(len(result["selected"]) == new["k"], "the worker's result has all its picks")
    return request, result["selected"]


def check(requirement: object, folder: Path, pip: Path) -> None:
    program = install(requirement, folder, pip) / "fairvote"
    expect(run(program, "--version", folder=folder).startswith("fairvote "), "--version")
    (folder / "ratings.csv").write_text("member,Dune,Emma\nAna,1,4\n")
    solved = run(program, "solve", "ratings.csv", "--k", 1, "--json", folder=folder)
    expect(json.loads(solved)["selected"] == ["Emma"], "solve picks the favorite")
    with serving(program, folder) as visitor:
        check_pages(visitor)
        check_worker(visitor, folder)
    print(f"Works: {requirement}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        tools = Path(scratch, "build")
        pip = new_environment(tools, with_pip=True) / "pip"
        wheel = build_wheel(tools, pip)
        from_git = pool.submit(check, f"git+{ROOT.as_uri()}", Path(scratch, "git"), pip)
        check(wheel, Path(scratch, "wheel"), pip)
        from_git.result()
