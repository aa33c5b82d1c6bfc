"""A mail server that is down, refuses, hangs or wants TLS and a password."""

import ssl
from datetime import timedelta
from io import StringIO

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from django.core.management import CommandError, call_command
from django.utils import timezone

from fairvote.polls.mail import outbox
from fairvote.polls.models import Job, Message
from tests.polls.mail.helpers import ANA, BEN, CY, deliver, give, news, use
from tests.smtp import HANG, HANG_UP, mail_server

pytestmark = pytest.mark.slow

CONFIRM = "Confirm your address"


def minutes_to_wait():
    due_at = Message.objects.get().due_at
    return due_at and round((due_at - timezone.now()) / timedelta(minutes=1))


def own_log(caplog):
    return "\n".join(each.message for each in caplog.records if each.name.startswith("fairvote"))


def test_a_message_waits_for_a_server_that_is_down(settings, poll, wait, caplog):
    with mail_server(down=True) as smtp:
        use(settings, smtp)
        assert give(poll, "Ana", ANA).status_code == 200
        give(poll, "Ben", BEN)
        assert deliver(smtp) == []
        assert own_log(caplog).count("ConnectionRefusedError") == 1
        smtp.start()
        assert deliver(smtp) == []
        wait(minutes=1)
        assert news(smtp) == [(ANA, CONFIRM), (BEN, CONFIRM)]
        wait(hours=1)
        assert deliver(smtp) == []
    assert not Job.objects.exists()


def test_the_waits_double_until_the_message_is_given_up(smtp, poll, wait, caplog):
    smtp.trouble["RCPT"] = f"450 4.2.0 <{ANA}>: Greylisted"
    give(poll, "Ana", ANA)
    waits = []
    while not deliver(smtp) and (minutes := minutes_to_wait()):
        waits.append(minutes)
        wait(minutes=minutes)
    assert waits == [2**n for n in range(11)]
    assert len(smtp.tried) == 12
    assert "the server answered 450 4.2.0" in own_log(caplog)
    assert "given up" in own_log(caplog)
    assert "mailbox" not in own_log(caplog)


@pytest.mark.parametrize("step", ["MAIL", "RCPT", "DATA"])
@pytest.mark.parametrize(("code", "arrives"), [(421, 1), (451, 1), (550, 0)])
def test_only_a_temporary_refusal_is_tried_again(smtp, poll, wait, caplog, step, code, arrives):
    smtp.trouble[step] = f"{code} Not for {ANA}"
    give(poll, "Ana", ANA)
    assert deliver(smtp) == []
    smtp.trouble.clear()
    wait(minutes=1)
    assert len(deliver(smtp)) == arrives
    assert minutes_to_wait() is None
    assert str(code) in own_log(caplog)
    assert "mailbox" not in own_log(caplog)


@pytest.mark.parametrize("trouble", ["550 Unknown", "452 Full", HANG_UP])
def test_trouble_with_one_recipient_stops_no_other(smtp, poll, trouble):
    smtp.trouble[BEN] = trouble
    for name, address in ("Ana", ANA), ("Ben", BEN), ("Cy", CY):
        give(poll, name, address)
    assert news(smtp) + news(smtp) == [(ANA, CONFIRM), (CY, CONFIRM)]


@pytest.mark.parametrize("step", ["RCPT", "DATA"])
@pytest.mark.parametrize("trouble", [HANG, HANG_UP])
def test_a_broken_connection_never_doubles_a_message(smtp, poll, wait, monkeypatch, step, trouble):
    """At DATA the server has taken the message, and only its reply is lost."""
    smtp.trouble[step] = trouble
    give(poll, "Ana", ANA)
    with monkeypatch.context() as patch:
        patch.setattr("fairvote.polls.mail.smtp.TIMEOUT_SECONDS", 1)
        deliver(smtp)
    smtp.trouble.clear()
    wait(hours=1)
    deliver(smtp)
    assert len(smtp.inbox) == 1


def test_a_second_sender_that_overtakes_the_first_doubles_nothing(smtp, poll, monkeypatch):
    compose = outbox.compose

    def overtaken(message):
        monkeypatch.setattr(outbox, "compose", compose)
        outbox.SEND.calculate(None, None)
        return compose(message)

    monkeypatch.setattr(outbox, "compose", overtaken)
    give(poll, "Ana", ANA)
    assert news(smtp) == [(ANA, CONFIRM)]
    assert smtp.tried == [ANA, ANA]


def test_a_message_that_cannot_be_written_stops_no_other(smtp, poll, monkeypatch):
    compose = outbox.compose
    monkeypatch.setattr(
        outbox, "compose", lambda each: compose(each) if each.subscription.address == BEN else 1 / 0
    )
    give(poll, "Ana", ANA)
    give(poll, "Ben", BEN)
    assert news(smtp) == [(BEN, CONFIRM)]


def test_what_is_past_the_servers_hourly_limit_waits(smtp, poll, settings, wait):
    for name, address in ("Ana", ANA), ("Ben", BEN), ("Cy", CY):
        give(poll, name, address)
    settings.RATE_LIMITS = 2 / 2000
    assert len(deliver(smtp)) == 2
    wait(minutes=31)
    assert news(smtp) == [(CY, CONFIRM)]


@pytest.fixture
def certified(tmp_path, monkeypatch):
    """Makes a server's TLS context for a host name, from an authority that the site trusts."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))

    def context_for(host):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert(host).configure_cert(context)
        return context

    return context_for


def check_password(server, session, envelope, mechanism, login):
    return AuthResult(success=(login.login, login.password) == (b"club", b"s3cret"), handled=False)


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize("tls", ["starttls", "implicit"])
@pytest.mark.parametrize(
    ("host", "password", "problem"),
    [
        ("127.0.0.1", "s3cret", None),
        ("127.0.0.1", "mistyped", "535"),
        ("other.example", "s3cret", "SSLCertVerificationError"),
    ],
)
def test_tls_and_a_password(settings, poll, certified, caplog, tls, host, password, problem):
    options = {"tls_context" if tls == "starttls" else "implicit_tls": certified(host)}
    login = {"authenticator": check_password, "auth_require_tls": tls == "starttls"}
    with mail_server(auth_required=True, **login, **options) as smtp:
        use(settings, smtp, tls, username="club", password=password)
        give(poll, "Ana", ANA)
        assert len(deliver(smtp)) == (0 if problem else 1)
    assert minutes_to_wait() == (1 if problem else None)
    assert (problem or "") in own_log(caplog)
    assert password not in own_log(caplog)


def test_nothing_goes_unencrypted_to_a_server_that_lacks_starttls(smtp, settings, poll, caplog):
    use(settings, smtp, "starttls")
    give(poll, "Ana", ANA)
    deliver(smtp)
    assert smtp.tried == []
    assert "STARTTLS" in own_log(caplog)


def test_the_operator_can_send_a_test(smtp, settings):
    call_command("sendtestemail", ANA, stdout=StringIO())
    assert len(smtp.to(ANA)) == 1
    smtp.trouble["RCPT"] = "554 5.7.1 Relay access denied"
    with pytest.raises(CommandError, match=r"554 5\.7\.1"):
        call_command("sendtestemail", ANA)
    with pytest.raises(CommandError, match="Give one address"):
        call_command("sendtestemail", "ana")
    settings.MAIL = None
    with pytest.raises(CommandError, match="is not set"):
        call_command("sendtestemail", ANA)
