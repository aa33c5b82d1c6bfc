"""Chromium against a real `manage.py serve`."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import dinners
from tests.processes import serving

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
PHONE = {"width": 360, "height": 740}

expect.set_options(timeout=20_000)


# Playwright runs an event loop, beside which Django refuses to query, so it ends with its module.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        candidates = [
            os.environ.get("CHROMIUM"),
            *map(shutil.which, CHROMIUM_NAMES),
            playwright.chromium.executable_path,
        ]
        found = next((path for path in candidates if path and Path(path).exists()), None)
        if not found:
            pytest.skip("No Chromium found. Install it, or set CHROMIUM to its path.")
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def visit(browser):
    """Opens an address on a phone of its own. A script error or CSP violation fails the test."""
    contexts, errors = [], []

    def note(message):
        if message.type == "error" and "Content Security Policy" in message.text:
            errors.append(message.text)

    def open_page(url, **options):
        contexts.append(browser.new_context(viewport=PHONE, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("console", note)
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def poll(server):
    return server.api("POST", "polls/", dinners.NEW_POLL)
