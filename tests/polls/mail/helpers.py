from importlib import import_module

from django.db import connection
from django.test import Client

from fairvote.mail_server import MailServer
from fairvote.polls.mail.audience import queue_news
from fairvote.polls.mail.outbox import start_sending
from tests.polls.helpers import member_named
from tests.polls.working import work
from tests.smtp import SENDER

SITE = "https://vote.example.org"
ANA, BEN, CY, OLGA = (f"{name}@mailbox.example" for name in ("ana", "ben", "cy", "olga"))


def use(settings, server, tls="off", **login):
    import_module(settings.ROOT_URLCONF)  # First, or it would keep mail's routes for other tests.
    settings.MAIL = MailServer("127.0.0.1", server.port, tls, SENDER, **login)
    settings.SITE_URL, settings.ROOT_URLCONF = SITE, "tests.polls.mail.urls"


def deliver(smtp):
    """Does what a worker does, and returns the messages that have arrived by it."""
    queue_news()
    return send(smtp)


def send(smtp):
    """The same without looking for news first, which takes long queries."""
    before = len(smtp.inbox)
    start_sending()
    work()
    return smtp.inbox[before:]


def news(smtp):
    return sorted((message["To"], message["Subject"]) for message in deliver(smtp))


def mail_page(poll, name=None):
    """A member's, or without a name the organizer's."""
    return f"{member_named(poll, name).url if name else poll.group.organizer_url}mail/"


def give(poll, name, address):
    return Client().post(mail_page(poll, name), {"address": address}, follow=True)


def path_of(link):
    assert link.startswith(f"{SITE}/")
    return link.removeprefix(SITE)


def subscribe(smtp, poll, name, address):
    """Gives and confirms an address. Returns the message with the link."""
    Client().post(mail_page(poll, name), {"address": address})
    send(smtp)
    Client().post(path_of(smtp.to(address)[-1].links[0]))
    [message] = send(smtp)
    return message


def database():
    """Every row of every table, as text."""
    with connection.cursor() as cursor:
        rows = []
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {table}")
            rows += sorted(map(repr, cursor.fetchall()))
    return "\n".join(rows)
