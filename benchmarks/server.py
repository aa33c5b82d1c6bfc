"""A real `manage.py serve` on loopback, with a data folder and a database of its own."""

import json
import os
import re
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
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
    #: What a table calls the server's database.
    database: str

    def cpu_seconds(self) -> float:
        """The processor time that the web server has used, without its worker or PostgreSQL."""
        return float(sum(psutil.Process(self.pid).cpu_times()[:2]))

    def connect(self, timeout: float) -> HTTPConnection:
        return HTTPConnection("127.0.0.1", self.port, timeout=timeout)

    def api(self, method: str, path: str, body: object = None, *, token: str = "") -> Any:
        data = None if body is None else json.dumps(body).encode()
        return json.loads(self.send(method, path, data, token=token))

    def send(self, method: str, path: str, data: bytes | None = None, *, token: str = "") -> bytes:
        """As `api`, without the work on JSON, which for a large poll holds up other threads."""
        headers = {"Content-Type": "application/json"}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        with closing(self.connect(timeout=600)) as connection:
            connection.request(method, f"/api/v1/{path}", data, headers)
            response = connection.getresponse()
            content = response.read()
        if response.status >= 300:
            raise Failed(f"{method} {path} answered {response.status}: {content.decode()[:200]}")
        return content


@contextmanager
def serving(checkout: Path, url: str | None, **settings: str) -> Iterator[Server]:
    """Run a server with only these settings of fairvote's. Its errors go to our stderr.

    Its database is a new one on the PostgreSQL at `url`, or else SQLite.
    """
    inherited = {name: text for name, text in os.environ.items() if not name.startswith(SETTINGS)}
    command = [sys.executable, str(checkout / "manage.py"), "serve", "--port", "0"]
    database = _fresh_database(url) if url else nullcontext(("", "SQLite"))
    with database as (own_url, name), tempfile.TemporaryDirectory() as folder:
        env = {**inherited, **settings, "DATABASE_URL": own_url, "FAIRVOTE_DATA_DIR": folder}
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert process.stdout
                addresses = (re.search(r"http://127\.0\.0\.1:(\d+)", s) for s in process.stdout)
                if not (address := next(filter(None, addresses), None)):
                    raise Failed("The server did not start.")
                yield Server(int(address[1]), process.pid, name)
            finally:
                process.terminate()


@contextmanager
def _fresh_database(url: str) -> Iterator[tuple[str, str]]:
    """The URL of a new database on the same PostgreSQL, and what a table calls it."""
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
                label = "PostgreSQL" if is_durable else "PostgreSQL, NOT DURABLE"
                yield f"{start[0]}/{name}?{url.partition('?')[2]}", label
            finally:
                admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
    except psycopg.Error as error:
        raise Failed(f"Cannot use the PostgreSQL in DATABASE_URL: {error}") from None
