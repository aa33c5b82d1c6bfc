"""The options of the test command, and how its work is shared between processes."""

import gc
import os
import sys
from pathlib import Path

import pytest
from _pytest import runner
from django.conf import settings

from tests.quick_start.roomy_stack import roomy

TESTS = Path(__file__).parent
SLOW_FOLDERS = [TESTS / name for name in ("browser", "cluster", "server")]

# The tests start hundreds of processes, and without bytecode each would compile the source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# The cores are busy with other tests, so more threads in numpy would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(20_000, 20, 100)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")
    parser.addoption("--quick", action="store_true", help="only the quick unit and page tests")


def pytest_xdist_auto_num_workers(config):
    """None for one file or a choice by name, which should start at once."""
    files = {argument.partition("::")[0] for argument in config.args}
    if config.option.keyword or (len(files) == 1 and files.pop().endswith(".py")):
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # A test of real processes often waits, and one more worker uses the core meanwhile.
    return min(cores, 8) + (not config.option.quick)


def pytest_ignore_collect(collection_path, config):
    return (config.option.quick and collection_path in SLOW_FOLDERS) or None


def pytest_collection_modifyitems(config, items):
    if config.option.quick:
        config.hook.pytest_deselected(items=[item for item in items if is_slow(item)])
        items[:] = [item for item in items if not is_slow(item)]


def is_slow(item):
    return item.get_closest_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # What has been imported stays, so the collector need not look at it again.


@roomy
def pytest_runtest_protocol(item, nextitem):
    return runner.pytest_runtest_protocol(item, nextitem)


def pytest_sessionfinish(session):
    """Under xdist, the main process gets every worker's reports, and its status is the run's."""
    if hasattr(session.config, "workerinput") or not session.config.option.no_skips:
        return
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped, which --no-skips forbids.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix, tmp_path_factory):
    """Each worker has its own database. SQLite's is a file: one in memory locks differently."""
    database = settings.DATABASES["default"]
    if "sqlite" in database["ENGINE"]:
        database["TEST"]["NAME"] = str(tmp_path_factory.mktemp("database") / "test.sqlite3")
