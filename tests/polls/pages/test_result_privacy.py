"""Zebedee's name and figures are planted, and must reach Ana only where ratings are public.

Ana and Zebedee pick 2 of 4. Their turns take South, and North or West, which tie.
"""

import re

import pytest
from django.test import Client

from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import close_poll
from tests.polls.helpers import poll_with
from tests.polls.results import HTMX, read, trio, url_for, why_not_url

RATINGS = {"Ana": [9, 0, 2, 9], "Zebedee": [24, 913, 877, 24]}
ITEMS = ["North", "South", "East", "West"]
# Zebedee's ratings; what the picks, "most popular" and the list with East give him; his slice;
# and the total for East, from which Ana could take her own rating.
SECRETS = re.compile(r"Zebedee|\b(913|877|937|1790|901|895|879)\b")


def planted(**options):
    return poll_with(RATINGS, k=2, items=ITEMS, max_rating=1000, **options)


def all_that_ana_can_fetch(poll):
    """Each address, as a page and as a fragment, with the parts that are random taken out."""
    client, token = Client(), poll.group.members.get(name="Ana").token
    urls = [
        url_for(poll, "Ana"),
        url_for(poll, "Ana") + "?seen=0",
        url_for(poll, "Ana", "left-out"),
        url_for(poll, "Ana", "everyone"),
        *(why_not_url(poll, "Ana", item) for item in ITEMS),
        f"/api/v1/polls/{poll.pk}/result/",
    ]
    for url in urls:
        for headers in {}, HTMX:
            headers = {**headers, "Authorization": f"Bearer {token}"}
            text = client.get(url, headers=headers, follow=True).text
            yield url, re.sub(r'(href|hx-get|id|value)="[^"]*"', "", text)


def leaks(poll):
    return {url for url, text in all_that_ana_can_fetch(poll) if SECRETS.search(text)}


@pytest.mark.parametrize("is_live", [False, True], ids=["closed", "live"])
@pytest.mark.parametrize("is_public", [False, True], ids=["private", "public"])
@pytest.mark.slow
@pytest.mark.usefixtures("as_in_a_large_group")
def test_others_figures_reach_a_member_only_where_ratings_are_public(is_public, is_live):
    poll = planted(ratings_public=is_public, live_results=is_live)
    if not is_live:
        close_poll(poll)
    everything = " ".join(text for _, text in all_that_ana_can_fetch(poll))
    for part in "There was a tie", "most popular", "even the best list with “East”":
        assert part in everything
    if is_public:
        shown = {url_for(poll, "Ana"), url_for(poll, "Ana", "everyone")}
        shown |= {why_not_url(poll, "Ana", "East"), f"/api/v1/polls/{poll.pk}/result/"}
        assert shown <= leaks(poll)
    else:
        assert leaks(poll) == set()


@pytest.mark.parametrize("is_live", [False, True], ids=["closed", "live"])
@pytest.mark.slow
def test_making_ratings_private_takes_effect_on_answers_that_were_cached(is_live):
    poll = planted(ratings_public=True, live_results=is_live)
    if not is_live:
        close_poll(poll)
    assert leaks(poll)
    Poll.objects.update(ratings_public=False)
    assert leaks(poll) == set()


def test_nothing_of_a_hidden_result_shows_anywhere():
    for url, text in all_that_ana_can_fetch(planted(ratings_public=True)):
        assert not SECRETS.search(text), url
        assert "South" not in text, url


def test_a_field_added_to_the_report_stays_private():
    poll = planted()
    Result.objects.update(report={**close_poll(poll).report, "saddest": "Zebedee"})
    assert leaks(poll) == set()


@pytest.mark.parametrize(("is_public", "rules"), [(False, 1), (True, 7)])
def test_the_other_rules_follow_the_same_setting(client, is_public, rules):
    poll = trio(ratings_public=is_public)
    assert bool(read(poll, part="rules")) is is_public
    token = poll.group.members.first().token
    result = client.get(
        f"/api/v1/polls/{poll.pk}/result/", headers={"Authorization": f"Bearer {token}"}
    ).json()
    assert len(result["rules"]) == len(result["members"][0]["utility_under"]) == rules


@pytest.mark.parametrize("page", ["left-out", "everyone", "why-not"])
def test_a_link_reaches_only_its_own_poll_in_its_own_role(client, page):
    poll, other = planted(), planted()
    close_poll(poll)
    item = [poll.goods.get(name="East").pk] if page == "why-not" else []
    url = url_for(poll, None, page, *item)
    assert client.get(url).status_code == 200
    assert client.post(url).status_code == 405
    for token in (
        poll.group.members.first().token,
        poll.group.join_token,
        other.group.organizer_token,
    ):
        assert client.get(url.replace(poll.group.organizer_token, token)).status_code == 404


def test_names_stay_text_on_every_result_page():
    tag = "</textarea><b>"
    ratings = {"Ana": RATINGS["Ana"], tag: RATINGS["Zebedee"]}
    items = [tag + item for item in ITEMS]
    poll = poll_with(ratings, k=2, items=items, title=tag, max_rating=1000, ratings_public=True)
    close_poll(poll)
    for name in "Ana", None:
        pages = [url_for(poll, name, page) for page in ("result", "left-out", "everyone")]
        for url in [*pages, why_not_url(poll, name, tag + "East")]:
            page = Client().get(url, {"q": tag}).text
            assert "&lt;b&gt;" in page
            assert "<b>" not in page
            assert "&amp;lt;" not in page
