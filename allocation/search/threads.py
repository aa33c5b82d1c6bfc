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


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit BLAS to one thread. The limit may be process-wide, so one search at a time sets it.

    A program that runs many searches at once should set OPENBLAS_NUM_THREADS=1 instead.
    """
    with ExitStack() as undo:
        if _lock.acquire(blocking=False):
            undo.callback(_lock.release)
            undo.enter_context(_controller.limit(limits=1))
        yield
