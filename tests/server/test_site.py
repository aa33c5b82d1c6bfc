import logging

import pytest
from django.db import OperationalError
from django_htmx.templatetags.django_htmx import htmx_script

from fairvote.polls.operations import create_example
from fairvote.security.response_headers import CONTENT_SECURITY_POLICY
from fairvote.tokens import RedactingFormatter, new_token


@pytest.mark.django_db
def test_healthz_follows_the_database(client, monkeypatch):
    assert client.get("/healthz").status_code == 200

    def refuse():
        raise OperationalError

    with monkeypatch.context() as patch:
        patch.setattr("django.db.connection.cursor", refuse)
        assert client.get("/healthz").status_code == 503


def test_pages_are_kept_from_caches_and_third_parties(client):
    response = client.get("/")
    assert "no-store" in response["Cache-Control"]
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert response["Referrer-Policy"] == "same-origin"


def test_pages_ask_for_htmx_2_whatever_the_default_is(client, monkeypatch):
    """django-htmx also ships htmx 4, whose events our scripts do not know."""
    monkeypatch.setattr(htmx_script, "__defaults__", (True, 4, ""))
    assert "/django_htmx/htmx-2.min.js" in client.get("/").text


def test_the_address_at_which_browsers_guess_an_icon_leads_to_one(client):
    assert client.get("/favicon.ico", follow=True)["Content-Type"] == "image/svg+xml"


def test_a_crash_gets_a_page_that_needs_no_database(client, monkeypatch):
    monkeypatch.setattr("fairvote.polls.pages.home.PollForm", None)
    client.raise_request_exception = False
    response = client.get("/")
    assert response.status_code == 500
    assert "Something broke on our side" in response.text


def test_an_unknown_host_is_told_which_setting_to_check(client):
    response = client.get("/", headers={"Host": "vote.example.org"})
    assert response.status_code == 400
    assert "FAIRVOTE_SITE_URL" in response.text


def test_tokens_are_hidden_in_tracebacks_and_when_cut_short():
    token = new_token()
    failure = (ValueError, ValueError(token), None)
    record = logging.makeLogRecord({"msg": f"/member/{token[:20]}", "exc_info": failure})
    assert RedactingFormatter().format(record) == "/member/[secret]\nValueError: [secret]"


@pytest.mark.django_db
@pytest.mark.parametrize(
    "url", ["/nowhere", "/admin", "/admin/login/", "/api/v1/group/", "/static/none.css", "/?q=%00"]
)
def test_errors_redirects_and_the_admin_site_have_the_same_headers(client, url):
    response = client.get(url)
    assert "no-store" in response["Cache-Control"]
    assert response["Content-Security-Policy"] == CONTENT_SECURITY_POLICY


def test_static_files_have_the_policy_and_may_be_cached(client):
    response = client.get("/static/icon.svg")
    assert response["Content-Security-Policy"] == CONTENT_SECURITY_POLICY
    assert "no-store" not in response["Cache-Control"]


@pytest.mark.django_db
def test_pages_that_show_links_to_a_cookie_are_not_compressed(client):
    poll = create_example()
    urls = [poll.organizer_url, poll.group.share_url, "/admin/login/"]
    answers = [client.get(url, headers={"Accept-Encoding": "gzip"}) for url in urls]
    assert [answer.get("Content-Encoding") for answer in answers] == ["gzip", None, None]
