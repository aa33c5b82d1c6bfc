"""Running manage.py as a user would, with a data folder of the test's own."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

MANAGE = [sys.executable, str(Path(__file__).resolve().parent.parent / "manage.py")]
opener = build_opener(ProxyHandler({}))


def environment(data_folder, **extra):
    ours = ("FAIRVOTE_", "DJANGO_", "DATABASE_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return {**inherited, "FAIRVOTE_DATA_DIR": str(data_folder), **extra}


def manage(data_folder, *arguments, **variables):
    env = environment(data_folder, **variables)
    return subprocess.run(
        [*MANAGE, *arguments], env=env, capture_output=True, text=True, timeout=120
    )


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


@contextmanager
def serving(folder):
    log = folder / "server.log"
    command = [*MANAGE, "serve", "--port", "0"]
    env = environment(folder / "data")
    with (
        log.open("w") as errors,
        subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=errors, text=True) as run,
    ):
        try:
            greeting = run.stdout.readline()
            assert "running at" in greeting, log.read_text()
            yield Server(greeting.split()[-1].rstrip("/"), run, log)
        finally:
            run.terminate()
