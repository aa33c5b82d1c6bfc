"""A real `manage.py serve` on loopback, with a data folder and a database of its own."""

import json
import os
import re
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import psutil
import psycopg

THIS_CHECKOUT = Path(__file__).resolve().parent.parent
SETTINGS = ("FAIRVOTE_", "DJANGO_", "DATABASE_URL", "REDIS_URL")


class Failed(Exception):
    """fairvote misbehaved, or the measurement would not mean what it says."""


@dataclass(frozen=True)
class Server:
    port: int
    pid: int

    def cpu_seconds(self) -> float:
        """The processor time that the web server has used, without its worker or PostgreSQL."""
        return float(sum(psutil.Process(self.pid).cpu_times()[:2]))

    def connect(self, timeout: float = 60) -> HTTPConnection:
        return HTTPConnection("127.0.0.1", self.port, timeout=timeout)

    def api(self, method: str, path: str, body: object = None, *, token: str = "") -> Any:
        headers = {"Content-Type": "application/json"}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        data = None if body is None else json.dumps(body)
        with closing(self.connect()) as connection:
            connection.request(method, f"/api/v1/{path}", data, headers)
            response = connection.getresponse()
            text = response.read().decode()
        if response.status >= 300:
            raise Failed(f"{method} {path} answered {response.status}: {text[:200]}")
        return json.loads(text)


@contextmanager
def serving(checkout: Path = THIS_CHECKOUT, /, **settings: str) -> Iterator[Server]:
    """Run a server with only these settings of fairvote's. Its errors go to our stderr."""
    inherited = {name: text for name, text in os.environ.items() if not name.startswith(SETTINGS)}
    command = [sys.executable, str(checkout / "manage.py"), "serve", "--port", "0"]
    with tempfile.TemporaryDirectory() as folder:
        env = {**inherited, **settings, "FAIRVOTE_DATA_DIR": folder}
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert process.stdout
                addresses = (re.search(r"http://127\.0\.0\.1:(\d+)", s) for s in process.stdout)
                if not (address := next(filter(None, addresses), None)):
                    raise Failed("The server did not start.")
                yield Server(int(address[1]), process.pid)
            finally:
                process.terminate()


@contextmanager
def fresh_database(url: str) -> Iterator[tuple[str, bool]]:
    """The URL of a new database on the same PostgreSQL, and whether a commit waits for the disk."""
    name = f"fairvote_benchmark_{secrets.token_hex(4)}"
    start = re.match(r"postgres(ql)?://[^/?]*", url)
    if not start:
        raise Failed("DATABASE_URL must start with postgres://.")
    try:
        with psycopg.connect(url, autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name}")
            try:
                waits = "SELECT current_setting('fsync'), current_setting('synchronous_commit')"
                is_durable = "off" not in admin.execute(waits).fetchall()[0]
                yield f"{start[0]}/{name}?{url.partition('?')[2]}", is_durable
            finally:
                admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
    except psycopg.Error as error:
        raise Failed(f"Cannot use the PostgreSQL in DATABASE_URL: {error}") from None
