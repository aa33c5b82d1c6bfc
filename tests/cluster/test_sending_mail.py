"""Real workers and a real mail server, which may be down or hang."""

from contextlib import contextmanager
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from tests.cluster.clock import end_leases, execute
from tests.cluster.working import ENDLESS, solvers, working
from tests.processes import NO_TIME, serving
from tests.remote import RemotePoll, eventually
from tests.smtp import HANG, mail_server, site_with_mail

pytestmark = pytest.mark.storage

ADDRESSES = [f"{name}@mailbox.example" for name in ("ana", "ben", "cy")]


def submit(url, **fields):
    cookies = HTTPCookieProcessor()
    browser = build_opener(ProxyHandler({}), cookies)
    browser.open(url).close()
    [token] = (cookie.value for cookie in cookies.cookiejar if cookie.name == "csrftoken")
    browser.open(url, urlencode({**fields, "csrfmiddlewaretoken": token}).encode()).close()


def give(poll, member):
    submit(f"{poll.made['members'][member]['url']}mail/", address=ADDRESSES[member])


@pytest.fixture
def site(tmp_path, database):
    """Serves a site without a worker, and gives the variables for its workers too."""

    @contextmanager
    def serve(smtp, **more):
        flags, variables = site_with_mail(smtp)
        with serving(tmp_path, "--no-worker", *flags, **variables, **database, **more) as server:
            yield server, variables | database

    yield serve
    assert not any("mailbox" in log.read_text() for log in tmp_path.glob("*.log"))


@pytest.fixture
def count(tmp_path, database):
    return lambda rows: execute(tmp_path, database, f"SELECT COUNT(*) FROM {rows}")[0][0]


def test_two_workers_send_each_message_once_after_an_outage(site, tmp_path, database, count):
    with (
        mail_server(down=True) as smtp,
        site(smtp) as (server, variables),
        working(tmp_path, **variables),
        working(tmp_path, **variables),
    ):
        poll = RemotePoll.dinners(server)
        for member in range(3):
            give(poll, member)
        eventually(lambda: count("polls_message WHERE failures > 0") == 3)
        smtp.start()
        execute(tmp_path, database, "UPDATE polls_message SET due_at = created_at")
        eventually(lambda: len(smtp.inbox) >= 3)
        for request in smtp.inbox[:3]:
            submit(request.links[0])
        poll.close()
        eventually(lambda: len(smtp.inbox) >= 9 and not count("polls_job"))
        assert count("polls_message WHERE due_at IS NOT NULL") == 0
    for address in ADDRESSES:
        subjects = [message["Subject"] for message in smtp.to(address)]
        assert subjects == ["Confirm your address", "Your link", "The result is in"]


def test_a_hanging_mail_server_holds_up_no_request_and_no_solve(site, tmp_path, count):
    with (
        mail_server() as smtp,
        site(smtp, **NO_TIME) as (server, variables),
        working(tmp_path, "--jobs", "1", **variables, **ENDLESS),
    ):
        smtp.trouble["RCPT"] = HANG
        dinners, hard = RemotePoll.dinners(server), RemotePoll.hard(server)
        give(dinners, 0)
        eventually(lambda: smtp.is_hanging)
        give(dinners, 1)
        hard.close()
        eventually(lambda: count("polls_job WHERE lane_held IS NOT NULL") == 2)
        smtp.trouble.clear()
        eventually(lambda: smtp.to(ADDRESSES[1]))


def test_a_worker_that_is_killed_while_sending_doubles_nothing(site, tmp_path, database):
    with mail_server() as smtp, site(smtp) as (server, variables):
        smtp.trouble["DATA"] = HANG
        poll = RemotePoll.dinners(server)
        for member in range(3):
            give(poll, member)
        with working(tmp_path, **variables) as worker:
            eventually(lambda: smtp.is_hanging)
            for process in *solvers(worker), worker:
                process.kill()
            worker.wait()
        smtp.trouble.clear()
        end_leases(tmp_path, database)
        with working(tmp_path, **variables):
            eventually(lambda: smtp.to(ADDRESSES[2]))
    assert [message["To"] for message in smtp.inbox] == ADDRESSES
