"""An export that is too large for a request, from its upload to its poll."""

import json

from playwright.sync_api import expect

from tests.browser.actions import press
from tests.browser.checks import check_page
from tests.processes import running, serving


def test_the_page_shows_the_progress_and_then_the_poll(visit, tmp_path):
    with serving(tmp_path, "--no-worker") as server:
        names = {"items": [f"Item {n}" for n in range(700)], "members": [*map(str, range(400))]}
        made = server.api("POST", "polls/", {"title": "Large", "k": 3, **names})
        export = server.api("GET", f"polls/{made['id']}/export/", token=made["organizer_token"])
        for member in export["members"]:
            member["ratings"] = [3] * 700
        file = tmp_path / "large.json"
        file.write_text(json.dumps(export))
        page = visit(f"{server.url}/upload/")
        page.get_by_label("A file").set_input_files(file)
        press(page, "Show the preview")
        expect(page.get_by_role("heading", name="Waiting for its turn")).to_be_visible()
        address = page.url
        page.route("**/upload/*/", lambda route: route.fulfill(status=204))  # Holds the page still.
        check_page(page)
        page.unroute("**/upload/*/")
        with running(tmp_path, "worker"):
            expect(page.get_by_text("of 280,000")).to_be_visible(timeout=90_000)
            expect(page.get_by_text("The file is imported")).to_be_visible(timeout=120_000)
        *_, token, poll, _end = page.url.split("/")
        again = server.api("GET", f"polls/{poll}/export/", token=token)
        assert [member["ratings"] for member in again["members"]] == [[3] * 700] * 400
        page.goto(address)
        expect(page.get_by_role("heading", name="Large")).to_be_visible()
