"""Signal handling: how Ctrl-C and SIGTERM stop a command."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker


def on_stop(action: Callable[[], object]) -> None:
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *details: action())


def exit_at_once() -> None:
    """Stop during start-up. An import may swallow an exception, and a cut migration rolls back."""
    os._exit(0)


@contextmanager
def shielded_from_ctrl_c() -> Iterator[None]:
    """A process that is started in the block never gets a terminal's Ctrl-C.

    A new Python would otherwise print a traceback if one came before its own first line.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # If it started later, it would unblock the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
