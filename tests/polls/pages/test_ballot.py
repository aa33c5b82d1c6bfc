import re

import pytest

from fairvote.polls.models import Valuation
from fairvote.polls.operations import ItemDraft, read_ballot, save_ratings
from tests.polls.helpers import member_url, poll_with, text_of


def test_autosave_keeps_other_ratings_and_says_saved(client, poll, ana, curry):
    save_ratings(poll, ana, {curry: 5})
    response = client.post(member_url("autosave", poll), {curry + 1: 0})
    assert text_of(response) == "2 of 9 rated Saved"
    assert read_ballot(poll, ana) == {curry: 5, curry + 1: 0}


@pytest.mark.parametrize("value", ["6", "-1", "2.5", "many"])
def test_autosave_refuses_a_rating_off_the_scale(client, poll, curry, value):
    response = client.post(member_url("autosave", poll), {curry: value})
    assert response.status_code == 422
    assert "whole number from 0 to 5" in response.text
    assert not Valuation.objects.exists()


def test_a_ballot_sent_after_the_close_is_told_so(client, closed_poll):
    late = {closed_poll.goods.first().pk: 1}
    response = client.post(member_url("ballot", closed_poll), late, follow=True)
    assert "This poll has closed" in response.text
    assert not Valuation.objects.filter(value=1).exists()


def test_a_refused_ballot_keeps_what_was_typed(client):
    poll = poll_with({"Ana": [None, None]}, k=1, max_rating=100)
    first, second = (good.pk for good in poll.goods.all())
    response = client.post(member_url("ballot", poll), {first: 73, second: 101})
    assert response.status_code == 422
    assert 'value="73"' in response.text
    assert "whole number from 0 to 100" in response.text


@pytest.mark.slow
def test_the_longest_ballot_can_be_sent_as_a_plain_form(client):
    poll = poll_with({"Ana": [None] * 2000}, k=1, items=[f"Item {n}" for n in range(2000)])
    client.post(member_url("ballot", poll), {good.pk: 3 for good in poll.goods.all()})
    assert Valuation.objects.count() == 2000


@pytest.mark.parametrize("page", ["ballot", "autosave"])
def test_a_rating_of_an_unknown_item_is_not_called_saved(client, poll, curry, page):
    response = client.post(member_url(page, poll), {curry: 3, curry + 99: 3})
    assert response.status_code == 422
    assert f"no item {curry + 99}" in response.text
    assert not Valuation.objects.exists()


PRIVATE = "Only you and the organizer can see your ratings."
PUBLIC = "Everyone in this poll can see your ratings, with your name."
LIVE = "anyone watching them change may work out your ratings"
AS_ZERO, AS_NO = "skip counts as 0.", "skip counts as no."


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({}, {PRIVATE, AS_ZERO}),
        ({"ratings_public": True}, {PUBLIC, AS_ZERO}),
        ({"live_results": True}, {PRIVATE, LIVE, AS_ZERO}),
        ({"ballot_style": "ticks"}, {PRIVATE, AS_NO}),
    ],
)
def test_the_ballot_says_who_sees_ratings_and_how_a_skip_counts(client, options, said):
    text = text_of(client.get(member_url("ballot", poll_with({"Ana": [1]}, k=1, **options))))
    assert {each for each in (PRIVATE, PUBLIC, LIVE, AS_ZERO, AS_NO) if each in text} == said


def test_a_note_stays_text_and_a_link_names_its_real_host(client):
    item = ItemDraft("Dune", "<i>Long</i>", 'https://books.example@www.example.org/"><i>')
    page = client.get(member_url("ballot", poll_with({"Ana": [1]}, k=1, items=[item]))).text
    assert "&lt;i&gt;Long" in page
    assert "<i>" not in page
    assert 'rel="noopener noreferrer nofollow">example.org<' in page


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ({"q": "CREME"}, ["Crème brûlée", "Tart"]),
        ({"q": "brulee  crè"}, ["Crème brûlée"]),
        ({"q": "tart " * 1000}, ["Tart"]),
        ({"unrated": "on"}, ["Tart", "Soup"]),
        ({"q": "creme", "unrated": "on"}, ["Tart"]),
    ],
)
def test_a_search_without_scripts_saves_first_and_does_not_finish(client, search, found):
    items = ["Crème brûlée", ItemDraft("Tart", "With crème fraîche"), "Soup"]
    poll = poll_with({"Ana": [None] * 3}, k=1, items=items, fixed_order=True)
    poll.seats.update(finished=False)
    sent = {poll.goods.first().pk: 0, "stay": "", **search}
    page = client.post(member_url("ballot", poll), sent, follow=True).text
    assert re.findall(r'class="item">\s*<legend[^>]*><bdi>([^<]*)', page) == found
    assert (Valuation.objects.get().value, poll.seats.filter(finished=True).count()) == (0, 0)
