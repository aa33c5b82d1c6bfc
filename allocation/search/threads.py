"""Keep numpy's matrix products on one thread while a search runs.

The products are small, so more threads gain nothing on an idle machine and cost a great deal on a
busy one. They would also let the number of cores change the rounding, and with it a tie.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import numpy  # noqa: F401  The controller finds only the libraries that are loaded.
from threadpoolctl import ThreadpoolController

_controller = ThreadpoolController().select(user_api="blas")
_lock = threading.Lock()
_limits = ExitStack()
_searches = 0


@contextmanager
def one_thread() -> Iterator[None]:
    """The setting belongs to the process, so the last search to end restores it."""
    global _searches
    with _lock:
        if not _searches:
            _limits.enter_context(_controller.limit(limits=1))
        _searches += 1
    try:
        yield
    finally:
        with _lock:
            _searches -= 1
            if not _searches:
                _limits.close()
