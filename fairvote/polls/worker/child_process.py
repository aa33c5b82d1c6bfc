"""Where the processes that fairvote starts begin. Django is not set up until they do."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

import django
from django.utils.module_loading import import_string

from fairvote.shutdown import shielded_from_ctrl_c

# Not forked, since the parent has threads and open connections.
CONTEXT = multiprocessing.get_context("spawn")


def start(function: Callable[..., None], *arguments: object) -> Any:
    """Call `function` in a new process, which ends when this one does, however that happens."""
    path = f"{function.__module__}.{function.__name__}"
    process = CONTEXT.Process(target=_main, args=(path, *arguments))
    with shielded_from_ctrl_c():
        process.start()
    return process


def _main(path: str, *arguments: object) -> None:
    # Ctrl-C reaches every process of a terminal. The parent decides what happens.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    django.setup()
    import_string(path)(*arguments)


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    sys.stderr.flush()
    os._exit(1)
