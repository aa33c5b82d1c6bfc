"""Firefox and WebKit as Debian builds them, which Playwright cannot drive.

Firefox is driven by Mozilla's Marionette, and WebKitGTK by Selenium. Both follow WebDriver, so one
`Window` serves both.
"""

import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from marionette_driver.errors import MarionetteException
from marionette_driver.marionette import Marionette
from selenium.common import WebDriverException
from selenium.webdriver import WebKitGTK, WebKitGTKService

from tests.remote import eventually

SCROLL_TO = "arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})"


class Window:
    """Every method waits for its element, which it finds by XPath."""

    def __init__(self, driver, go):
        self._driver, self.go = driver, go

    def _on(self, xpath, action):
        """The action is tried again if the page changes under it."""
        problem = None

        def attempt():
            nonlocal problem
            try:
                return [action(self._driver.find_element("xpath", xpath))]
            except (MarionetteException, WebDriverException) as error:
                problem = error

        try:
            return eventually(attempt)[0]
        except AssertionError:
            shown = self.run("return document.body.innerText")
            raise AssertionError(f"{xpath}: {problem}\nThe page says:\n{shown}") from None

    def run(self, script, *arguments):
        if isinstance(self._driver, Marionette):
            return self._driver.execute_script(script, arguments, sandbox=None)
        return self._driver.execute_script(script, *arguments)

    def read(self, xpath, name="innerText"):
        return self._on(xpath, lambda element: element.get_property(name))

    def wait_for(self, text):
        self.read(f'//main[contains(normalize-space(), "{text}")]')

    def wait_until_loaded(self, part_of_path):
        """A click does not always wait for the next page's scripts."""
        script = "return document.readyState == 'complete' && location.pathname"
        eventually(lambda: part_of_path in (self._on("/html", lambda _: self.run(script)) or ""))

    def forget_cookies(self):
        self._driver.delete_all_cookies()

    def click(self, xpath):
        def action(element):
            self.run(SCROLL_TO, element)  # Or the ballot's dock could cover it.
            element.click()

        self._on(xpath, action)

    def press(self, label):
        self.click(f'//button[normalize-space() = "{label}"]')

    def fill(self, label, text):
        def action(element):
            element.clear()
            element.send_keys(text)

        self._on(field(label), action)


def field(label):
    named = f'//label[starts-with(normalize-space(), "{label}")]/@for'
    return f'//*[@aria-label = "{label}" or @id = {named}]'


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{names[0]} is not on PATH.")


@contextmanager
def firefox(folder):
    driver = Marionette(
        app="fxdesktop",
        bin=program("firefox-esr", "firefox"),
        port=0,
        headless=True,
        workspace=str(folder),
        gecko_log=str(folder / "firefox.log"),
    )
    try:
        driver.start_session()
        yield Window(driver, driver.navigate)
    finally:
        driver.cleanup()


@contextmanager
def webkit(folder):
    path = program("WebKitWebDriver")
    with virtual_screen() as display:
        variables = {
            **os.environ,
            **{f"XDG_{kind}_HOME": str(folder) for kind in ("CACHE", "CONFIG", "DATA")},
            "DISPLAY": display,
            "GDK_BACKEND": "x11",
            "WEBKIT_DISABLE_COMPOSITING_MODE": "1",  # There is no graphics card.
        }
        service = WebKitGTKService(path, env=variables, log_output=str(folder / "webkit.log"))
        with WebKitGTK(service=service) as driver:
            yield Window(driver, driver.get)


@contextmanager
def virtual_screen():
    """WebKitGTK cannot run headless. Xvfb picks a free display, and names it once it is ready."""
    command = [program("Xvfb"), "-displayfd", "1", "-screen", "0", "1280x1024x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        try:
            yield f":{int(screen.stdout.readline())}"
        finally:
            screen.terminate()
