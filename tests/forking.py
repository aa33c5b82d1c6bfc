"""Starts `manage.py` by forking a process that has done most of the importing, which is quicker.

That process has read no settings, so each command still reads its own from the environment. The
processes that a command starts in turn are new interpreters, as they always are.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
from multiprocessing.connection import Connection
from pathlib import Path

from django.conf import settings

from tests.quick_start.roomy_stack import roomy

QUICK_START = Path(__file__).resolve().parent / "quick_start"
IMPORTED = [
    *("allocation.explain", "allocation.formats", "allocation.report"),
    *("django.contrib.admin", "django.core.management.commands.migrate", "django.core.wsgi"),
    *("django.db.backends.sqlite3.base", "django.test", "email.policy", "segno", "smtplib"),
    *("filelock", "platformdirs", "psutil", "psycopg", "waitress", "yaml", __name__),
]


class Fork:
    """As much of `subprocess.Popen` as the tests use. The process leads a session of its own."""

    def __init__(self, command, *, env, stdout, stderr):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(IMPORTED)
        with Connection(os.dup(stdout.fileno())) as out, Connection(os.dup(stderr.fileno())) as err:
            process = context.Process(target=_become, args=(command[1:], env, out, err))
            process.start()
        self._process, self.args, self.pid = process, command, process.pid
        self.terminate, self.kill = process.terminate, process.kill

    @property
    def returncode(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.returncode


@roomy
def _become(arguments, env, out, err):
    assert not settings.configured
    os.setsid()
    os.environ.clear()
    os.environ.update(env)
    with out, err:
        os.dup2(out.fileno(), 1)
        os.dup2(err.fileno(), 2)
    sys.stdout, sys.stderr = os.fdopen(1, "w"), os.fdopen(2, "w", buffering=1)
    sys.argv = arguments
    sys.path.append(str(QUICK_START))
    runpy.run_path(str(QUICK_START / "sitecustomize.py"))
    runpy.run_path(arguments[0], run_name="__main__")
