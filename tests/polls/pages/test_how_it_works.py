"""The worked example, read off its page and worked out again."""

import math
import re
from itertools import combinations

import pytest

from allocation import PublicGoods, audit, solve
from tests.polls.results import section


@pytest.fixture
def page(client):
    return client.get("/how-it-works/")


def rows(page, table):
    """Each row's label, and its four figures."""
    words = re.sub(r"^.*?(Total|Product) ", "", section(page, table))
    found = re.findall(r"(\D+) (\d+ \d+ \d+ \d+) ?", words)
    return {label: [int(n) for n in figures.split()] for label, figures in found}


def test_the_tables_add_up(page):
    ratings, lists = rows(page, "example-ratings"), rows(page, "example-lists")
    assert (len(ratings), len(lists)) == (5, 3)
    for *each, total in ratings.values():
        assert sum(each) == total
    for names, (*points, product) in lists.items():
        assert points == [sum(ratings[name][i] for name in names.split(", ")) for i in range(3)]
        assert product == math.prod(points)


def test_the_words_say_what_the_solver_finds(page):
    ratings, words = rows(page, "example-ratings"), section(page)
    names = list(ratings)
    instance = PublicGoods([[row[i] for row in ratings.values()] for i in range(3)], k=3)
    fair, popular = solve(instance), solve(instance, "popular")

    def listed(result):
        return "{}, {} and {}".format(*(names[good] for good in result.selected))

    products = sorted(math.prod(instance.utilities(each)) for each in combinations(range(5), 3))
    assert products[-2] < products[-1] == math.prod(fair.utilities)
    assert f"Of all {len(products)} possible lists, {listed(fair)} has the highest" in words
    assert f"The highest totals are {listed(popular)}." in words
    assert popular.utilities[2] == 0
    assert all(row.argmax() in fair.selected for row in instance.values)
    cy = audit(instance, fair.selected).members[2]
    assert (cy.meets_rrs, cy.meets_prop) == (True, True)
    assert f"Cy gets {cy.utility} points" in words
    assert f"{names[instance.values[2].argmax()]}, worth {cy.rrs}." in words
    assert f"could get {cy.personal_best}, and split among 3 people that is {cy.prop}." in words
