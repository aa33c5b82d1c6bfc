"""Crowds of connections, stopping, and the local network."""

import json
import os
import re
import resource
import signal
import socket
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
import segno
from django.core.management import CommandError, call_command

from fairvote import data_folder
from fairvote.polls.templatetags.polls import qr_code
from fairvote.server import lan
from tests import dinners
from tests.processes import opener, refusal, running, serving

SIGNALS = pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda s: s.name)


def connect(server):
    return closing(HTTPConnection(urlsplit(server.url).netloc, timeout=60))


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)


def test_200_browsers_keep_six_connections_each(tmp_path):
    usual = resource.getrlimit(resource.RLIMIT_NOFILE)
    with ExitStack() as stack:
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, usual)
        resource.setrlimit(resource.RLIMIT_NOFILE, (1024, usual[1]))
        server = stack.enter_context(serving(tmp_path, "--no-worker", cold=True))
        resource.setrlimit(resource.RLIMIT_NOFILE, (2048, usual[1]))
        connections = [stack.enter_context(connect(server)) for _ in range(1200)]
        for each in connections:
            each.request("GET", "/static/icon.svg")
        assert {each.getresponse().status for each in connections} == {200}
    assert server.log.read_text() == ""


@SIGNALS
def test_a_request_in_hand_is_finished_and_an_idle_connection_is_not_awaited(tmp_path, stop):
    body = json.dumps(dinners.NEW_POLL).encode()
    with serving(tmp_path, cold=True) as server, connect(server) as slow, connect(server) as idle:
        headers = {"Content-Type": "application/json", "Content-Length": len(body)}
        slow.request("POST", "/api/v1/polls/", body[:10], headers)
        idle.request("GET", "/healthz")
        idle.getresponse().read()
        os.killpg(server.process.pid, stop)
        assert idle.sock.recv(1) == b""
        assert not is_listening(slow.port)
        slow.send(body[10:])
        assert json.load(slow.getresponse())["organizer_token"]
        server.process.communicate(timeout=60)  # The output ends when every process has.
    assert (server.process.returncode, server.log.read_text()) == (0, "")


@SIGNALS
def test_a_stop_during_start_up_is_clean(tmp_path, stop):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with (
        data_folder.locked(tmp_path / "data"),
        running(tmp_path, "serve", "--port", str(port), cold=True) as (process, log),
    ):
        wait_until(lambda: is_listening(port))
        os.killpg(process.pid, stop)
        process.wait(60)
        output = process.stdout.read()
    assert (process.returncode, output, log.read_text()) == (0, "", "")


def test_lan_listens_everywhere_and_draws_a_code_on_an_ascii_console(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    site = f"http://192.168.1.20:{port}"
    variables = {"FAIRVOTE_SITE_URL": site, "PYTHONIOENCODING": "ascii"}
    flags = "--no-worker", "--lan", "--port", str(port)
    with serving(tmp_path / "café", *flags, **variables) as server:
        greeting = "".join(iter(server.process.stdout.readline, "Press Ctrl-C to stop.\n"))
        with opener.open(f"http://localhost:{port}/healthz") as answer:
            assert answer.status == 200
        with socket.socket() as other, pytest.raises(OSError, match="in use"):
            other.bind(("127.0.0.2", port))
    assert server.url == site
    assert lan.qr_code(f"{site}/", "ascii", in_color=False) in greeting
    assert "not encrypted" in greeting


def test_the_lan_address_is_in_every_link_even_by_localhost(client, db, settings, monkeypatch):
    monkeypatch.setenv("FAIRVOTE_SITE_URL", "")
    settings.ALLOWED_HOSTS = ["localhost"]
    link = client.post("/example/", HTTP_HOST="localhost").url
    assert "--lan" in client.get(link, HTTP_HOST="localhost").text
    lan.adopt("192.168.1.20", 8000)
    page = client.get(link, HTTP_HOST="localhost").text
    assert "--lan" not in page
    assert "//localhost" not in page
    assert any(qr_code(url) in page for url in re.findall(r'http://192.168.1.20:8000[^"<]+', page))
    assert client.get("/", HTTP_HOST="192.168.1.20:8000").status_code == 200


def test_the_home_network_comes_before_tunnels_and_containers():
    interfaces = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "vEthernet (WSL)": "192.168.80.1",
        "eth0": "169.254.3.4",
        "wlan0": "10.0.0.7",
        "eth1": "192.168.1.20",
    }
    assert lan.ranked(interfaces.items()) == [
        *("192.168.1.20", "10.0.0.7", "192.168.80.1", "172.17.0.1")
    ]


def test_lan_without_a_network_says_so(monkeypatch):
    unplugged = [SimpleNamespace(family=socket.AF_INET, address="192.168.1.20")]
    monkeypatch.setattr("psutil.net_if_addrs", lambda: {"eth0": unplugged})
    monkeypatch.setattr("psutil.net_if_stats", lambda: {"eth0": SimpleNamespace(isup=False)})
    with pytest.raises(CommandError, match="no IPv4 address on any network"):
        call_command("serve", "--lan")


def test_lan_is_refused_for_an_https_site(tmp_path):
    line = refusal(tmp_path, "serve", "--lan", FAIRVOTE_SITE_URL="https://vote.example.org")
    assert "plain HTTP" in line


def test_the_terminal_code_is_dark_on_light():
    url = "http://192.168.1.20:8000/"
    lines = lan.qr_code(url, "utf-8", in_color=False).splitlines()
    drawn = [[mark not in light for mark in line] for line in lines for light in ("▀█", "▄█")]
    modules = [list(map(bool, row)) for row in segno.make_qr(url).matrix_iter(border=2)]
    assert drawn[: len(modules)] == modules
