"""Behind a proxy: who the visitor is, and what the site URL alone sets up."""

import re
import socket
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode

import pytest

from fairvote import environment
from fairvote.security.proxy import client_address
from tests.processes import manage, serving

HOST = "vote.example.org"
SITE = f"https://{HOST}"


@pytest.mark.parametrize(
    ("site", "count", "peer", "host", "forwarded", "expected"),
    [
        (SITE, None, "127.0.0.1", HOST, "203.0.113.7", "203.0.113.7"),
        (SITE, None, "10.0.0.2", HOST, "198.51.100.1, 203.0.113.7:4711", "203.0.113.7"),
        (SITE, None, "", HOST, "[2001:db8:0:1:2:3:4:5]:80", "2001:db8:0:1::/64"),
        (SITE, None, "::1", HOST, "::ffff:203.0.113.7", "203.0.113.7"),
        (SITE, None, "127.0.0.1", HOST, "198.51.100.1, unknown", "127.0.0.1"),
        (SITE, 2, "127.0.0.1", "localhost", "198.51.100.1, 203.0.113.7, 10.0.0.9", "203.0.113.7"),
        (SITE, 2, "127.0.0.1", HOST, "198.51.100.1", "127.0.0.1"),
        # In each of these the header is the client's own.
        ("", None, "127.0.0.1", "localhost", "198.51.100.1", "127.0.0.1"),
        (SITE, None, "127.0.0.1", "127.0.0.1:8000", "198.51.100.1", "127.0.0.1"),
        (SITE, None, "11.22.33.44", HOST, "198.51.100.1", "11.22.33.44"),
        (SITE, 0, "127.0.0.1", HOST, "198.51.100.1", "127.0.0.1"),
        ("http://192.168.1.2", None, "192.168.1.9", "192.168.1.2", "198.51.100.1", "192.168.1.9"),
    ],
)
def test_the_visitors_address(rf, settings, site, count, peer, host, forwarded, expected):
    settings.SITE_URL, settings.PROXY_COUNT = site, count
    request = rf.get("/", headers={"Host": host, "X-Forwarded-For": forwarded}, REMOTE_ADDR=peer)
    assert client_address(request) == expected


def test_any_wsgi_server_counts_as_https(client, settings):
    settings.SITE_URL, settings.SECURE_SSL_REDIRECT = SITE, True
    assert client.get("/how-it-works/").status_code == 200


def test_the_usual_port_is_left_out_of_the_site_url(monkeypatch):
    monkeypatch.setenv("URL", f"{SITE}:443/")
    assert environment.site_url("URL") == SITE


def test_the_deployment_check_is_clean(tmp_path):
    run = manage(tmp_path, "check", "--deploy", "--fail-level", "WARNING", FAIRVOTE_SITE_URL=SITE)
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize("name", ["RATE_LIMITS", "PROXY_COUNT", "CREATION_KEY"])
def test_a_bad_setting_is_named_in_one_line(tmp_path, name):
    run = manage(tmp_path, "check", **{f"FAIRVOTE_{name}": "many"})
    assert run.returncode == 1
    assert re.fullmatch(f"FAIRVOTE_{name} must .*\n", run.stderr)


def ask(server, method, path, headers=(), form=None):
    """As a proxy would, over plain loopback."""
    connection = HTTPConnection("127.0.0.1", server.port)
    headers = {"Content-Type": "application/x-www-form-urlencoded", **dict(headers)}
    connection.request(method, path, form and urlencode(form), headers)
    answer = connection.getresponse()
    answer.text = answer.read().decode()
    connection.close()
    return answer


@contextmanager
def behind_a_proxy(folder):
    """Two polls an address."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    variables = {"FAIRVOTE_SITE_URL": SITE, "FAIRVOTE_RATE_LIMITS": "0.004"}
    with serving(folder, "--no-worker", "--port", str(port), **variables) as server:
        server.port = port
        yield server


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("proxied")


@pytest.fixture(scope="module")
def server(folder):
    with behind_a_proxy(folder) as running:
        yield running


def try_example(server, headers, origin=SITE):
    home = ask(server, "GET", "/", headers)
    form = {"csrfmiddlewaretoken": re.search('middlewaretoken" value="(.*?)"', home.text)[1]}
    sent = {**headers, "Origin": origin, "Cookie": home.headers["Set-Cookie"].split(";")[0]}
    return ask(server, "POST", "/example/", sent, form)


@pytest.mark.parametrize("headers", [{}, {"Host": HOST}], ids=["own host", "host passed on"])
def test_forms_work_from_the_site_alone(server, headers):
    assert try_example(server, headers, "https://elsewhere.example.org").status == 403
    page = ask(server, "GET", try_example(server, headers).headers["Location"], headers)
    assert f"{SITE}/join/" in page.text
    assert page.headers["Strict-Transport-Security"] == "max-age=31536000"
    assert re.search("HttpOnly.*SameSite=Lax; Secure", page.headers["Set-Cookie"])


def test_only_a_visitor_on_plain_http_is_redirected(server):
    plain = {"Host": HOST, "X-Forwarded-Proto": "http", "X-Forwarded-For": "203.0.113.7"}
    assert ask(server, "GET", "/upload/", plain).headers["Location"] == f"{SITE}/upload/"
    second_hop = {**plain, "X-Forwarded-For": "203.0.113.7, 10.0.0.2"}
    assert ask(server, "GET", "/upload/", second_hop).status == 200
    assert ask(server, "GET", "/healthz", plain).status == 200
    assert ask(server, "GET", "/healthz").status == 200


def test_two_processes_share_each_visitors_allowance(server, folder):
    def create(process, forwarded):
        return try_example(process, {"Host": HOST, "X-Forwarded-For": forwarded}).status

    with behind_a_proxy(folder) as second:
        assert [create(each, "203.0.113.7") for each in (server, second, server)] == [302, 302, 429]
        assert create(second, "198.51.100.1, 203.0.113.7") == 429
        assert create(second, "203.0.113.8") == 302


def test_no_refusal_puts_a_link_in_the_log(server):
    headers = {"Host": HOST, "X-Forwarded-For": "203.0.113.9"}
    link = try_example(server, headers).headers["Location"]
    assert ask(server, "GET", f"{link}nowhere/").status == 404
    assert ask(server, "POST", f"{link}close/", {"Referer": f"http://{HOST}{link}"}).status == 403
    assert ask(server, "GET", link, {"Host": "elsewhere.example.org"}).status == 400
    log = server.log.read_text()
    assert "/organize/[secret]/" in log
    assert link.split("/")[2] not in log


def test_the_servers_own_refusal_has_the_policy_too(server):
    answer = ask(server, "POST", "/upload/", {"Content-Length": str(10**9)})
    assert (answer.status, answer.text) == (413, "The body is over 101,000,000 bytes.")
    assert "default-src 'self'" in answer.headers["Content-Security-Policy"]
