"""Chromium against a real `manage.py serve`."""

import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import dinners
from tests.browser.checks import PHONE
from tests.processes import serving

# The headless shell is Chromium without its toolbars, which cost more to open than our pages.
CHROMIUM_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
)

expect.set_options(timeout=20_000)


# Playwright runs an event loop, beside which Django refuses to query, so it ends with this folder.
@pytest.fixture(scope="package")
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
        without_gpu = ["--disable-gpu", "--disable-software-rasterizer"]
        yield playwright.chromium.launch(executable_path=found, args=without_gpu)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def visit(browser):
    """Opens an address in a browser of its own, on a phone unless `viewport` says otherwise.

    Any console error fails the test, a CSP violation included, unless it matches `tolerate`.
    """
    contexts, errors = [], []

    def open_page(url, *, tolerate=None, viewport=PHONE, **options):
        def note(message):
            if message.type == "error" and not (tolerate and re.search(tolerate, message.text)):
                errors.append(message.text)

        contexts.append(browser.new_context(viewport=viewport, **options))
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
def new_poll(server):
    """Creates the dinners poll through the API, in a fixed order, with any fields replaced."""
    usual = {**dinners.NEW_POLL, "fixed_order": True}
    return lambda **fields: server.api("POST", "polls/", usual | fields)


@pytest.fixture
def poll(new_poll):
    return new_poll()


@pytest.fixture
def stored(server):
    """What the server holds for a poll's first member, by item name."""

    def read(poll):
        answer = server.api("GET", f"polls/{poll['id']}/ballot/", token=poll["members"][0]["token"])
        names = {str(each["id"]): each["name"] for each in poll["items"]}
        return {names[key]: value for key, value in answer["ratings"].items()}

    return read
