"""Running manage.py as a user would, with a data folder of the test's own."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory, TemporaryFile
from urllib.request import ProxyHandler, Request, build_opener

from tests.forking import QUICK_START, Fork

MANAGE = [sys.executable, str(Path(__file__).resolve().parent.parent / "manage.py")]
#: Variables for a server that leaves even the smallest solve to a worker.
NO_TIME = {"DJANGO_SETTINGS_MODULE": "tests.server_settings", "QUICK_SECONDS": "0"}
opener = build_opener(ProxyHandler({}))


def environment(data_folder, **extra):
    ours = ("FAIRVOTE_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    paths = os.pathsep.join(filter(None, [str(QUICK_START), os.environ.get("PYTHONPATH")]))
    return {**inherited, "PYTHONPATH": paths, "FAIRVOTE_DATA_DIR": str(data_folder), **extra}


@contextmanager
def started(data_folder, arguments, stdout, stderr, *, cold=False, **variables):
    """A `cold` start is that of a new interpreter. Python's own variables need one too."""
    command, env = [*MANAGE, *arguments], environment(data_folder, **variables)
    if cold or sys.platform != "linux" or any(name.startswith("PYTHON") for name in variables):
        process = subprocess.Popen(
            command, env=env, stdout=stdout, stderr=stderr, start_new_session=True
        )
    else:
        process = Fork(command, env=env, stdout=stdout, stderr=stderr)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(60)
        finally:
            process.kill()


def manage(data_folder, *arguments, **options):
    with TemporaryFile("w+") as stdout, TemporaryFile("w+") as stderr:
        with started(data_folder, arguments, stdout, stderr, **options) as process:
            status = process.wait(120)
        stdout.seek(0), stderr.seek(0)
        return subprocess.CompletedProcess(arguments, status, stdout.read(), stderr.read())


def refusal(data_folder, *arguments, **variables):
    """The one line with which a command fails."""
    run = manage(data_folder, *arguments, **variables)
    assert (run.returncode, run.stderr.count("\n")) == (1, 1), run.stderr
    return run.stderr


@cache
def migrated_sqlite():
    """The content of a database file that has every table and no poll."""
    with TemporaryDirectory() as folder:
        run = manage(folder, "migrate", "--skip-checks")
        assert run.returncode == 0, run.stderr
        file = Path(folder, "fairvote.sqlite3")
        with closing(sqlite3.connect(file)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        return file.read_bytes()


def fill(data_folder, **variables):
    """Makes a data folder with a migrated database, so that no command has to migrate one."""
    data_folder.mkdir(mode=0o700, parents=True)
    if "DATABASE_URL" not in variables:  # Otherwise the `database` fixture has made the copy.
        (data_folder / "fairvote.sqlite3").touch(mode=0o600)
        (data_folder / "fairvote.sqlite3").write_bytes(migrated_sqlite())


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log: Path

    def api(self, method, path, body=None, *, token=None):
        headers = {"Content-Type": "application/json"}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        data = None if body is None else json.dumps(body).encode()
        with opener.open(Request(f"{self.url}/api/v1/{path}", data, headers, method=method)) as got:
            return json.load(got)

    def kill(self):
        """Without warning. Its worker follows, and the folder can be served again."""
        self.process.kill()
        self.process.wait()


@contextmanager
def running(folder, *arguments, **variables):
    """A command and the file of its errors, with `folder / "data"` as its data folder.

    It leads a process group, so `os.killpg` reaches all that it has started, as Ctrl-C would.
    """
    folder.mkdir(parents=True, exist_ok=True)
    reading, writing = os.pipe()
    with (
        os.fdopen(reading, encoding="utf-8") as output,
        os.fdopen(writing, "wb") as stdout,
        NamedTemporaryFile(dir=folder, prefix=arguments[0], suffix=".log", delete=False) as errors,
        started(folder / "data", arguments, stdout, errors, **variables) as process,
    ):
        stdout.close()  # So that the output ends when the command's processes do.
        process.stdout = output
        yield process, Path(errors.name)


@contextmanager
def serving(folder, *flags, from_nothing=False, **variables):
    """Several servers may share a folder, at once or in turn. A `--port` overrides the free one.

    A new data folder is filled for the server, unless it is to start `from_nothing`.
    """
    if not (from_nothing or (folder / "data").exists()):
        fill(folder / "data", **variables)
    with running(folder, "serve", "--port", "0", *flags, **variables) as (process, log):
        greeting = process.stdout.readline()
        assert "running at" in greeting, log.read_text()
        yield Server(greeting.split()[-1].rstrip("/"), process, log)


def serving_alone(folder, **variables):
    """A server that needs no worker, since its requests have time to solve on a busy machine."""
    return serving(folder, "--no-worker", **NO_TIME | {"QUICK_SECONDS": "60"}, **variables)
