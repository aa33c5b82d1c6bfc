"""Opening a tab costs as much as loading three pages, so tests take over each other's."""

import re
from unittest.mock import Mock

from playwright.sync_api import Error


class Tab:
    """A page with cookies and storage of its own, which notes the errors on its console."""

    def __init__(self, browser, options):
        self.options, self.errors, self.tolerated = options, [], None
        self.page = page = browser.new_context(**options).new_page()
        page.on("pageerror", lambda error: self.errors.append(error.message))
        page.on("console", self._note)
        self._lasting_changes = []
        for owner, names in (
            (page, ["add_init_script", "close", "on", "set_extra_http_headers"]),
            (page.context, ["add_init_script", "grant_permissions", "new_page", "on", "route"]),
            (page.clock, ["install"]),
        ):
            for name in names:
                self._lasting_changes.append(method := Mock(wraps=getattr(owner, name)))
                setattr(owner, name, method)

    def _note(self, message):
        is_tolerated = self.tolerated and re.search(self.tolerated, message.text)
        if message.type == "error" and not is_tolerated:
            self.errors.append(message.text)

    def wipe(self, site):
        """Makes the tab as new for another visit to `site`, or returns False if it cannot be."""
        page = self.page
        if not page.url.startswith(f"{site}/") or any(m.called for m in self._lasting_changes):
            return False
        page.unroute_all(behavior="ignoreErrors")
        page.context.set_offline(False)
        try:
            page.goto(f"{site}/healthz")
        except Error:  # The page was replacing itself at that moment.
            return False
        page.evaluate("localStorage.clear(), sessionStorage.clear()")
        page.context.clear_cookies()
        page.emulate_media(media="null", color_scheme="light", reduced_motion="no-preference")
        page.mouse.move(0, 0)
        self.errors.clear()
        return True
