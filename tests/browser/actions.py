def item(page, name):
    return page.get_by_role("group", name=name)


def rating(page, name, value):
    return item(page, name).get_by_role("radio", name=str(value), exact=True)


def press(page, label):
    page.get_by_role("button", name=label).click()
