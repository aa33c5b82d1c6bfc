"""The main path in Firefox and WebKit. The figures are worked out in tests/dinners.py."""

import pytest
from selenium.webdriver import Keys

from tests import dinners
from tests.browser.other_engines import field, firefox, webkit
from tests.processes import serving_alone
from tests.remote import vote


def star(item, value):
    return f'//fieldset[legend/bdi = "{item}"]//input[@type = "radio"][@value = "{value}"]'


def picks(window):
    name = '(//*[contains(@class, "picks")]/li//strong)[{}]'
    return {window.read(name.format(place + 1)) for place in range(dinners.K)}


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_three_members_rate_and_read_a_fair_result(tmp_path, engine):
    with engine(tmp_path) as window, serving_alone(tmp_path) as server:
        window.go(server.url)
        window.fill("What are you choosing?", "Dinners")
        window.fill("Items to choose from", Keys.RETURN.join(dinners.ITEMS))
        window.fill("How many to pick", str(dinners.K))
        window.press("Create the poll")
        invitation = window.read(field("Link for the group"), "value")
        organizer = window.run("return location.href")

        for name in "Ben", "Cy":
            vote(server, invitation, name, dinners.RATINGS[name])
        window.forget_cookies()
        window.go(invitation)
        window.fill("Your name", "Ana")
        window.press("Start rating")
        window.wait_until_loaded("/member/")
        given = list(zip(dinners.ITEMS, dinners.RATINGS["Ana"][:5], strict=False))
        for item, value in given:
            window.click(star(item, value))
        # Only the answer to an autosave says this, and a fresh page shows what was stored.
        window.wait_for("5 of 9 rated Saved")
        window.go(window.run("return location.href"))
        assert all(window.read(star(*rating), "checked") for rating in given)
        window.press("I'm done")
        window.wait_for("Your 5 ratings are saved")
        ana = window.run("return location.href")

        window.go(organizer)
        window.wait_for("3 of 3 done")
        window.press("Close the poll and pick")
        assert picks(window) == set(dinners.PICKS)
        window.go(ana)
        assert picks(window) == set(dinners.PICKS)
        window.wait_for("Your ratings of the picks add up to 5. That is 29% of the 17")
