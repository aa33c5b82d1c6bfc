import pytest
from django.core import serializers
from django.test import Client

from fairvote.polls.models import Member, Poll, Result, Valuation
from fairvote.polls.operations import close_poll, read_ballot, save_ratings
from fairvote.polls.pages.urls import member_pages, organizer_pages
from fairvote.tokens import new_token
from tests.polls.helpers import member_url, organizer_url, poll_with, text_of

MEMBER_PAGES = [page.name for page in member_pages]
ORGANIZER_PAGES = [page.name for page in organizer_pages]


def every_url(poll, name="Ana"):
    return [
        "/",
        "/example/",
        poll.share_url,
        poll.group.members.get(name=name).url,
        *(member_url(page, poll, name) for page in MEMBER_PAGES),
        *(organizer_url(page, poll) for page in ORGANIZER_PAGES),
    ]


def test_one_form_creates_a_poll_from_pasted_lines(client):
    response = client.post("/", {"title": "Books", "items": " Dune \r\n\r\nEmma\n", "k": 1})
    poll = Poll.objects.get()
    assert response.url == poll.organizer_url
    assert [good.name for good in poll.goods.all()] == ["Dune", "Emma"]
    assert (poll.rule, poll.max_rating) == ("auto", 5)


def test_a_refused_poll_says_why_and_keeps_what_was_typed(client):
    typed = {"title": "Books", "items": "Dune\ndune", "k": 3, "rule": "leximin"}
    response = client.post("/", typed)
    assert response.status_code == 422
    for shown in ("“dune” is listed twice", "from 1 to 2", "Dune\ndune", 'value="leximin" checked'):
        assert shown in response.text


def test_the_example_is_filled_in_and_fairer_than_most_popular(client):
    assert "4 of 4 done" in text_of(client.post("/example/", follow=True))
    poll = Poll.objects.get()
    assert all(member["meets_rrs"] for member in close_poll(poll).report["members"])
    ratings = {member["name"]: member["ratings"] for member in poll.result.snapshot["members"]}
    popular = close_poll(poll_with(ratings, k=poll.k, rule="popular")).report
    assert [m["name"] for m in popular["members"] if not m["meets_rrs"]] == ["Noor"]


def test_the_group_link_leads_back_only_in_the_browser_that_joined(client, poll):
    ballot = client.post(poll.share_url, {"name": "Dee", "attempt": new_token()}).url
    assert ballot == member_url("ballot", poll, "Dee")
    assert ballot in client.get(poll.share_url).text
    assert "Dee" not in Client().get(poll.share_url).text


def test_a_taken_name_does_not_hand_over_the_ballot(client, poll, ana):
    response = client.post(poll.share_url, {"name": "ana", "attempt": new_token()})
    assert "has already joined" in response.text
    assert ana.token not in response.text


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
    assert "less than or equal to 100" in response.text


def test_the_longest_ballot_can_be_sent_as_a_plain_form(client):
    poll = poll_with({"Ana": [None] * 2000}, k=1, items=[f"Item {n}" for n in range(2000)])
    client.post(member_url("ballot", poll), {good.pk: 3 for good in poll.goods.all()})
    assert Valuation.objects.count() == 2000


def test_closing_too_early_says_why(client, poll):
    assert "Nobody has rated" in client.post(organizer_url("close", poll), follow=True).text


def test_an_interrupted_close_offers_to_try_again(client, rated_poll, broken_solver):
    assert "Try again" in client.post(organizer_url("close", rated_poll), follow=True).text
    for_ana = client.get(member_url("member-result", rated_poll)).text
    assert "was interrupted" in for_ana
    assert rated_poll.group.organizer_token not in for_ana


@pytest.mark.parametrize("fixture", ["rated_poll", "closed_poll"])
def test_get_changes_nothing(client, request, fixture):
    def stored():
        models = (Poll, Member, Valuation, Result)
        return [serializers.serialize("json", model.objects.order_by("pk")) for model in models]

    urls, before = every_url(request.getfixturevalue(fixture)), stored()
    assert {client.get(url).status_code for url in urls} <= {200, 302, 405}
    assert stored() == before


@pytest.mark.parametrize("page", MEMBER_PAGES + ORGANIZER_PAGES)
def test_a_page_opens_only_with_its_own_token(client, closed_poll, poll, ana, page):
    member, organizer = closed_poll.group.members.first().token, closed_poll.group.organizer_token
    url, right = (
        (member_url(page, closed_poll), member)
        if page in MEMBER_PAGES
        else (organizer_url(page, closed_poll), organizer)
    )
    others = {member, organizer, closed_poll.join_token, ana.token, poll.group.organizer_token}
    send = client.post if client.get(url).status_code == 405 else client.get
    assert {send(url.replace(right, wrong)).status_code for wrong in others - {right}} == {404}


def test_a_form_without_its_csrf_token_is_refused(rated_poll):
    response = Client(enforce_csrf_checks=True).post(organizer_url("close", rated_poll))
    assert response.status_code == 403
    assert "could not be sent" in response.text


def test_names_stay_text_on_every_page(client):
    markup = '"><i>x</i>'
    ratings = {markup: [5, 3, 3, 3, 3, 0, 0, 0, 0], "Ben": [0] * 5 + [5] * 4}
    items = [f"{markup}{n}" for n in range(9)]
    poll = poll_with({**ratings, "Cy": ratings["Ben"]}, k=5, title=markup, items=items)
    client.cookies["joined"] = poll.group.members.first().token
    urls = [url for url in every_url(poll, markup) if not url.endswith("export/")]
    pages = [client.get(url).text for url in urls]
    close_poll(poll)
    pages += [client.get(url).text for url in urls]
    assert any("Swapping “&quot;&gt;&lt;i&gt;" in page for page in pages)
    assert not any("<i>" in page for page in pages)


def test_links_use_the_site_url(client, poll, settings):
    settings.SITE_URL = "https://vote.example.org"
    assert f"https://vote.example.org{poll.share_url}" in client.get(poll.organizer_url).text


@pytest.mark.parametrize("size", [2, 10])
def test_queries_do_not_grow_with_the_poll(client, django_assert_num_queries, size):
    poll = poll_with({f"M{n}": [1] * size for n in range(size)}, k=2)
    ballot, result = member_url("ballot", poll, "M0"), organizer_url("organizer-result", poll)
    for url, queries in ((ballot, 4), (poll.organizer_url, 5)):
        with django_assert_num_queries(queries):
            client.get(url)
    close_poll(poll)
    with django_assert_num_queries(2):
        client.get(result)
