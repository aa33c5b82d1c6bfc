"""Running manage.py as a user would, with a data folder of the test's own."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from urllib.request import ProxyHandler, Request, build_opener

MANAGE = [sys.executable, str(Path(__file__).resolve().parent.parent / "manage.py")]
opener = build_opener(ProxyHandler({}))


def environment(data_folder, **extra):
    ours = ("FAIRVOTE_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return {**inherited, "FAIRVOTE_DATA_DIR": str(data_folder), **extra}


def manage(data_folder, *arguments, **variables):
    env = environment(data_folder, **variables)
    return subprocess.run(
        [*MANAGE, *arguments], env=env, capture_output=True, text=True, timeout=120
    )


def refusal(data_folder, *arguments, **variables):
    """The one line with which a command fails."""
    run = manage(data_folder, *arguments, **variables)
    assert (run.returncode, run.stderr.count("\n")) == (1, 1), run.stderr
    return run.stderr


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
    env = environment(folder / "data", **variables)
    with (
        NamedTemporaryFile(dir=folder, prefix=arguments[0], suffix=".log", delete=False) as errors,
        subprocess.Popen(
            [*MANAGE, *arguments],
            env=env,
            stdout=subprocess.PIPE,
            stderr=errors,
            encoding="utf-8",
            start_new_session=True,
        ) as process,
    ):
        try:
            yield process, Path(errors.name)
        finally:
            process.terminate()
            try:
                process.wait(60)
            finally:
                process.kill()


@contextmanager
def serving(folder, *flags, **variables):
    """Several servers may share a folder, at once or in turn. A `--port` overrides the free one."""
    with running(folder, "serve", "--port", "0", *flags, **variables) as (process, log):
        greeting = process.stdout.readline()
        assert "running at" in greeting, log.read_text()
        yield Server(greeting.split()[-1].rstrip("/"), process, log)
