import re


def item(page, name):
    return page.get_by_role("group", name=name, exact=True)


def rating(page, name, value):
    """The button that gives an item that many stars."""
    return item(page, name).get_by_role("radio", name=re.compile(f"^{value} star"))


def press(page, label):
    page.get_by_role("button", name=label).click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()
