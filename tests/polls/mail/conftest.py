from datetime import timedelta

import pytest
from django.utils import timezone

from fairvote.throttle import limiter
from tests.polls.mail.helpers import use
from tests.smtp import mail_server


@pytest.fixture(autouse=True)
def _time_to_queue(monkeypatch):
    """So that a slow machine queues all the news in one go."""
    monkeypatch.setattr("fairvote.polls.mail.audience.QUEUE_SECONDS", 600)


@pytest.fixture
def smtp(settings):
    with mail_server() as server:
        use(settings, server)
        yield server


@pytest.fixture
def wait(monkeypatch):
    """Lets time pass for the polls, the messages and the rate limits."""
    now, passed = timezone.now, [timedelta()]
    monkeypatch.setattr(timezone, "now", lambda: now() + passed[0])
    monkeypatch.setattr(limiter, "now_ms", lambda: int(timezone.now().timestamp() * 1000))
    return lambda **time: passed.append(passed.pop() + timedelta(**time))
