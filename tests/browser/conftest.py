"""Chromium against a real `manage.py serve`."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import dinners
from tests.browser.checks import PHONE
from tests.browser.tabs import Tab
from tests.processes import serving_alone

# The headless shell is Chromium without its toolbars, which cost more to open than our pages.
CHROMIUM_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
)
# No graphics card, fewer processes, and no optimizing of scripts that run only once.
LESS_WORK = [
    *("--disable-gpu", "--disable-software-rasterizer", "--in-process-gpu"),
    "--enable-features=NetworkServiceInProcess2",
    "--disable-features=RenderDocument,PaintHolding,AvoidUnnecessaryBeforeUnloadCheckSync",
    "--js-flags=--no-opt --no-maglev --single-threaded-gc --min-semi-space-size=64",
]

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
        yield playwright.chromium.launch(executable_path=found, args=LESS_WORK)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with serving_alone(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="package")
def spare_tabs(browser):
    return []


@pytest.fixture
def visit(browser, server, spare_tabs):
    """Opens an address with no cookies or storage, on a phone unless `viewport` says otherwise.

    Any console error fails the test, a CSP violation included, unless it matches `tolerate`.
    """
    tabs = []

    def open_page(url, *, tolerate=None, viewport=PHONE, java_script_enabled=True, **options):
        options["java_script_enabled"] = java_script_enabled
        if tab := next((tab for tab in spare_tabs if tab.options == options), None):
            spare_tabs.remove(tab)
        tabs.append(tab := tab or Tab(browser, options))
        tab.tolerated = tolerate
        tab.page.set_viewport_size(viewport)
        tab.page.goto(url)
        return tab.page

    yield open_page
    errors = [error for tab in tabs for error in tab.errors]
    for tab in tabs:
        if len(tab.options) == 1 and tab.wipe(server.url):
            spare_tabs.append(tab)
        else:
            tab.page.context.close()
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
