"""The one setting, what the site is without it, and where addresses never show with it."""

import io
import re
import zipfile

import pytest
from django.db import transaction
from django.test import Client

from fairvote.mail_server import MailServer, from_environment
from fairvote.polls.models import Group, Subscription
from fairvote.polls.operations import reopen_poll
from tests.polls.mail.helpers import ANA, OLGA, SITE, subscribe
from tests.polls.test_access import MEMBER, ORGANIZER, SECRET, World, routes
from tests.processes import refusal

FROM = "?from=a+b@example.org"
# The site has always said that it needs none.
PROMISES = re.compile("No account and no email|needs no email")


def read(monkeypatch, url, site_url=SITE):
    monkeypatch.setenv("MAIL", url)
    return from_environment("MAIL", site_url=site_url)


@pytest.mark.parametrize(
    ("url", "parts", "login"),
    [
        (f"smtp://mail.example{FROM}", ("mail.example", 587, "starttls"), ()),
        (
            f"smtps://u%40x:p%2F@mail.example/{FROM}",
            ("mail.example", 465, "implicit"),
            ("u@x", "p/"),
        ),
        (f"smtp://localhost{FROM}&tls=off", ("localhost", 25, "off"), ()),
        (f"smtp://[::1]:2525{FROM}&tls=off", ("::1", 2525, "off"), ()),
    ],
)
def test_the_url_names_the_server(monkeypatch, url, parts, login):
    assert read(monkeypatch, url) == MailServer(*parts, "a+b@example.org", *login)


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        (f"http://u:hunter2@mail.example{FROM}", "smtp://"),
        ("mail.example", "smtp://"),
        (f"smtp://u:hunter2/x@mail.example{FROM}", "Percent-encode"),
        (f"smtp://u:hunter2@mail.example:99999{FROM}", "port"),
        (f"smtp://u:hunter2@mail..example{FROM}", "host"),
        ("smtp://u:hunter2@mail.example", "sender"),
        ("smtp://u:hunter2@mail.example?from=Club <a@example.org>", "without a name"),
        (f"smtp://u:hunter2@mail.example{FROM}&ssl=1", "only the options"),
        (f"smtps://u:hunter2@mail.example{FROM}&tls=off", "only the options"),
        (f"smtp://hunter2@mail.example{FROM}", "both a user and a password"),
        (f"smtp://u:hunter2é@mail.example{FROM}", "ASCII"),
    ],
)
def test_a_bad_url_is_explained_without_its_password(monkeypatch, url, advice):
    with pytest.raises(SystemExit, match=f"^MAIL .*{advice}.* An example") as exited:
        read(monkeypatch, url)
    assert "hunter2" not in str(exited.value)


@pytest.mark.slow
def test_mail_needs_the_sites_address(tmp_path, smtp):
    assert "needs FAIRVOTE_SITE_URL" in refusal(tmp_path, "check", FAIRVOTE_MAIL_URL=smtp.url)


def everything_shown(world):
    """What each route gives the member or an organizer who is a superuser, closed and open."""
    owner = world.visitors[ORGANIZER][0].user
    owner.is_superuser = True
    owner.save()
    world.visitors["guest"] = (Client(), world.poll.group.join_token)
    # The admin site's address of a row only leads on to its form, which is tried too.
    tried = [route for route in routes() if not route.endswith("<object_id>/")]
    for _state in "closed", "open":
        for route in tried:
            holders = {"member": [MEMBER], "api": [MEMBER, ORGANIZER], "join": ["guest"]}
            for who in holders.get(route.split("/")[0], [ORGANIZER]):
                with transaction.atomic():
                    answer = world.visit(who, "get", route)
                    transaction.set_rollback(True)
                content = answer.content
                if zipfile.is_zipfile(file := io.BytesIO(content)):
                    content = b"".join(
                        map(zipfile.ZipFile(file).read, zipfile.ZipFile(file).namelist())
                    )
                yield route, f"{answer.headers}{content.decode(errors='replace')}"
        reopen_poll(world.poll)


def with_a_trace(shown):
    """Django's form for an account has a field for an address, with or without mail."""
    trace = re.compile(r"\b(e-?)?mail|unsubscribe|smtp|link again", re.I)
    found = {route for route, text in shown if trace.search(PROMISES.sub("", text))}
    return {route for route in found if not route.startswith("admin/auth/user/")}


@pytest.mark.slow
def test_without_the_setting_nothing_shows_a_trace_of_mail(client):
    assert with_a_trace(everything_shown(World())) == set()
    assert [route for route in routes() if "mail" in route] == []
    for path in "/mail/lost-link/", f"{Group.objects.first().organizer_url}mail/":
        assert client.post(path, {"address": ANA}).status_code == 404


@pytest.mark.slow
def test_with_the_setting_pages_lead_to_mail_and_nothing_holds_an_address_or_its_tokens(smtp):
    world = World()
    subscribe(smtp, world.poll, SECRET, ANA)
    subscribe(smtp, world.poll, None, OLGA)
    tokens = Subscription.objects.values_list("confirm_token", "unsubscribe_token")
    secret = re.compile("|".join(["mailbox", *(token for pair in tokens for token in pair)]))
    shown = list(everything_shown(world))
    assert [route for route, text in shown if secret.search(text)] == []
    assert {"api/v1/group/export/", "admin/polls/member/"} < {
        route for route, text in shown if SECRET in text
    }
    member, organizer = "member/<token>/", "organize/<token>/"
    assert with_a_trace(shown) >= {
        *("my-groups/", "join/<token>/", organizer, f"{organizer}<poll_id>/"),
        *(f"{member}group/", f"{member}<poll_id>/", f"{member}<poll_id>/result/"),
    }
