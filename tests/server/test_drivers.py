"""A site on SQLite needs no driver for PostgreSQL or Redis, and a missing one is explained."""

import re
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests import dinners
from tests.processes import manage, refusal, serving
from tests.remote import eventually

REQUIREMENTS = Path(__file__).parents[2] / "requirements.txt"


@pytest.fixture
def broken_drivers(tmp_path):
    """Variables under which each driver fails as psycopg does where it finds no libpq."""
    for name in "psycopg", "redis":
        (tmp_path / f"{name}.py").write_text("raise ImportError('no wrapper.\\nAttempts made:')")
    return {"PYTHONPATH": str(tmp_path)}


def test_a_site_on_sqlite_imports_neither_driver(tmp_path):
    # Without tests/quick_start on the path, which hides optional packages itself.
    watched = {"PYTHONPATH": "", "PYTHONVERBOSE": "1"}
    with serving(tmp_path, **watched) as server:
        server.api("POST", "polls/", dinners.NEW_POLL)
        eventually((tmp_path / "data/queue.sqlite3").exists)
    backup = manage(tmp_path / "data", "backup", str(tmp_path / "copy"), **watched)
    restore = manage(tmp_path / "new", "restore", str(tmp_path / "copy"), **watched)
    assert (backup.returncode, restore.returncode) == (0, 0)
    log = server.log.read_text() + backup.stderr + restore.stderr
    imported = set(re.findall(r"import '(\w+)", log))
    assert {"huey", "rest_framework"} <= imported
    assert not {"psycopg", "redis"} & imported


@pytest.mark.parametrize(
    ("name", "url", "package"),
    [
        ("DATABASE_URL", "postgres:///polls", "psycopg"),
        ("REDIS_URL", "redis://127.0.0.1:0", "redis"),
    ],
)
def test_a_missing_driver_gets_one_line(tmp_path, broken_drivers, name, url, package):
    line = refusal(tmp_path / "data", "serve", "--port", "0", **{name: url}, **broken_drivers)
    assert line.startswith(f"{name} needs the package {package}, which cannot be loaded: no wrap")
    assert "pip install" in line


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", True),
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
    ],
)
def test_a_plain_install_brings_both_drivers_and_libpq_where_it_has_a_wheel(
    system, machine, has_wheel
):
    lines = (line.partition("#")[0] for line in REQUIREMENTS.read_text().splitlines())
    there = {"sys_platform": system, "platform_machine": machine}
    wanted = [
        each
        for each in map(Requirement, filter(None, lines))
        if not each.marker or each.marker.evaluate(there)
    ]
    assert {"psycopg", "redis"} <= {each.name for each in wanted}
    assert any("binary" in each.extras for each in wanted) == has_wheel
