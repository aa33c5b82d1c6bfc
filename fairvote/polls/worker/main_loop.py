"""The worker: huey's threads take jobs, while the main thread sweeps."""

import logging
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from django.conf import settings
from django.core.management import CommandError
from django.db import Error, close_old_connections, connection
from django.utils import timezone

from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.queue import open_task
from fairvote.polls.mail.audience import queue_news
from fairvote.polls.mail.outbox import start_sending
from fairvote.polls.mail.subscriptions import drop_old_addresses
from fairvote.polls.models import Job
from fairvote.polls.operations.automatic_rounds import start_due_rounds
from fairvote.polls.operations.closing import fire_deadlines
from fairvote.polls.operations.device_codes import drop_old_device_codes
from fairvote.polls.operations.files.imports import drop_used_uploads
from fairvote.polls.operations.hidden_groups import purge
from fairvote.polls.operations.nominations import start_due_ratings
from fairvote.sqlite.write_ahead_log import empty_log
from fairvote.throttle.limiter import forget_old

from . import attempt

logger = logging.getLogger(__name__)

DEFAULT_JOBS = 2
SWEEP_SECONDS = 1
NEWS_SECONDS = 5
TIDY_SECONDS = 60
PAUSE_AFTER_ERROR_SECONDS = 5


class Worker:
    def __init__(self, at_once: int = DEFAULT_JOBS) -> None:
        self._stopping = threading.Event()
        self._is_signalled = False
        self._next_tidying = self._next_news = 0.0
        # Mail has a thread of its own, so that a slow mail server takes no solve's place.
        self._mail_thread = ThreadPoolExecutor(1)
        try:
            huey = open_task(self._work).huey
            huey.pending_count()
        except Exception as error:
            reason = " ".join(str(error).split())
            raise CommandError(f"Cannot open the job queue: {reason}") from error
        self._consumer = huey.create_consumer(
            workers=at_once,
            periodic=False,
            scheduler_interval=60,
            # SQLite's queue is polled. The others wait for a message, and pause only on an error.
            max_delay=PAUSE_AFTER_ERROR_SECONDS if huey.storage.blocking else 0.2,
            backoff=2,
        )

    def run(self, announce: Callable[[], object] = lambda: None) -> None:
        """Until Ctrl-C or SIGTERM, which gives the jobs in hand back to the queue."""
        # Their messages may have gone with an earlier worker or queue.
        Job.objects.filter(state=Job.State.WAITING).update(due_at=timezone.now())
        self._consumer.start()
        for name in "SIGINT", "SIGTERM", "SIGHUP":  # In place of huey's own handlers.
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._on_signal)
        announce()
        try:
            next_sweep = 0.0
            while not self._is_signalled:
                if time.monotonic() >= next_sweep:
                    next_sweep = self._sweep() + time.monotonic()
                time.sleep(0.1)
        finally:
            self._stopping.set()
            self._consumer.stop(graceful=True)
            self._mail_thread.shutdown()

    def _on_signal(self, *details: object) -> None:
        self._is_signalled = True  # Setting an Event here could deadlock.

    def _sweep(self) -> float:
        """Returns the pause until the next."""
        try:
            lifecycle.sweep()
            fire_deadlines()
            start_due_ratings()
            start_due_rounds()
            drop_used_uploads()
            is_purging = purge()
            if time.monotonic() >= self._next_tidying:
                self._next_tidying = time.monotonic() + TIDY_SECONDS
                forget_old()
                drop_old_device_codes()
                drop_old_addresses()
                empty_log()
            if settings.MAIL:
                self._sweep_mail()
        except Error as error:
            logger.error("The database does not answer: %s", error)
        except Exception:
            logger.exception("The sweep failed")
        else:
            return 0 if is_purging else SWEEP_SECONDS
        connection.close()
        return PAUSE_AFTER_ERROR_SECONDS

    def _sweep_mail(self) -> None:
        if time.monotonic() >= self._next_news:
            self._next_news = time.monotonic() + NEWS_SECONDS
            queue_news()
        start_sending()

    def _work(self, job_id: int) -> None:
        close_old_connections()
        if (job := lifecycle.take(job_id)) and job.kind == Job.Type.MAIL:
            self._mail_thread.submit(self._send_mail, job)
        elif job:
            attempt.run(job, self._stopping)
            lifecycle.wake(job.lane)

    def _send_mail(self, job: Job) -> None:
        try:
            attempt.run(job, self._stopping)
        except Exception:
            logger.exception("%s failed", job)  # The executor would keep it quiet.
        finally:
            connection.close()
