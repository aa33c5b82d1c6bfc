"""A whole poll with no pointer: only Tab, the arrows, Space, Enter and typing."""

from playwright.sync_api import expect

from tests.browser.checks import DESKTOP

MOST_TABS = 40

FOCUS_IS_SEEN = """(element) => {
  const { x, y, width, height } = element.getBoundingClientRect();
  const onTop = document.elementFromPoint(x + width / 2, y + height / 2);
  return element.contains(onTop) && getComputedStyle(element).outlineStyle !== "none";
}"""


def tab_to(page, target):
    """Presses Tab until `target` has the focus, which must be outlined and not covered."""
    page.wait_for_load_state()
    for _ in range(MOST_TABS):
        page.keyboard.press("Tab")
        if target.evaluate("(element) => element === document.activeElement"):
            assert target.evaluate(FOCUS_IS_SEEN)
            return
    raise AssertionError(f"Tab never reaches {target}")


def use(page, target, *keys):
    tab_to(page, target)
    for key in keys:
        page.keyboard.press(key)


def write(page, label, text):
    tab_to(page, page.get_by_label(label))
    page.keyboard.type(text)


def test_a_poll_runs_by_keyboard_alone(server, visit):
    organizer = visit(server.url, viewport=DESKTOP, permissions=["clipboard-read"])
    write(organizer, "What are you choosing?", "Books")
    write(organizer, "Items to choose from", "Dune\nEmma\nBeloved\nUlysses\nKim\nRebecca")
    write(organizer, "How many to pick", "2")
    use(organizer, organizer.get_by_text("More options"), "Enter")
    use(organizer, organizer.get_by_label("Show the items in the same order"), "Space")
    use(organizer, organizer.get_by_label("Show everyone's ratings"), "Space")
    use(organizer, organizer.get_by_role("button", name="Create the poll"), "Enter")
    organizer.wait_for_url("**/organize/**")
    use(organizer, organizer.get_by_role("button", name="Copy").first, "Enter")
    expect(organizer.get_by_role("button", name="Copied")).to_be_focused()

    member = visit(organizer.evaluate("navigator.clipboard.readText()"))
    write(member, "Your name", "Ana\n")
    expect(member.get_by_text("Everyone in this poll can see your ratings")).to_be_visible()
    for row, stars in enumerate([1, 4, 0, 2, 1, 5]):
        first = member.get_by_role("radio", name="0 stars").nth(row)
        use(member, first, "Space", *["ArrowRight"] * stars)
    use(member, member.get_by_role("button", name="I'm done"), "Enter")
    expect(member.get_by_text("Your 6 ratings are saved")).to_be_visible()

    use(organizer, organizer.get_by_role("button", name="Close the poll"), "Enter")
    expect(organizer.locator(".picks li strong")).to_have_text(["Rebecca", "Emma"])
