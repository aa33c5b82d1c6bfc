"""The worker that `serve` runs beside the web server."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError

from . import child_process
from .main_loop import Worker

logger = logging.getLogger(__name__)

RESTART_SECONDS = 3
STOP_SECONDS = 10


@contextmanager
def worker_alongside() -> Iterator[None]:
    """Keep a worker process running until the block ends."""
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_running, args=(stopping,), daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()


def _keep_running(stopping: threading.Event) -> None:
    while not stopping.is_set():
        process = child_process.start(_work)
        while process.is_alive() and not stopping.wait(0.5):
            pass
        process.terminate()
        process.join(STOP_SECONDS)
        process.kill()
        if not stopping.wait(RESTART_SECONDS):
            logger.error("The worker ended with status %s, so another starts", process.exitcode)


def _work() -> None:
    try:
        Worker().run()
    except CommandError as error:
        sys.exit(str(error))
