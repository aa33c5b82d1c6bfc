from django.test import Client

from fairvote.polls.operations import close_poll
from fairvote.polls.pages.urls import member_pages, organizer_pages
from fairvote.polls.templatetags.polls import qr_code
from fairvote.tokens import new_token
from tests.polls.helpers import group_url, member_url, organizer_url, poll_with, text_of
from tests.polls.working import work

MEMBER_PAGES = [page.name for page in member_pages]
ORGANIZER_PAGES = [page.name for page in organizer_pages]


def every_url(poll, name="Ana"):
    member = poll.group.members.get(name=name)
    return [
        "/",
        "/example/",
        poll.share_url,
        member.url,
        *(member_url(page, poll, name) for page in MEMBER_PAGES),
        *(organizer_url(page, poll) for page in ORGANIZER_PAGES),
        *(group_url(page, poll) for page in ("group", "group-settings", "members", "delete-group")),
        *(
            group_url(page, poll, member.pk)
            for page in ("member", "remove-member", "new-member-link")
        ),
        organizer_url("item", poll, poll.goods.first().pk),
        organizer_url("enter-ballot", poll, member.pk),
        f"{member.url}group/",
        f"{member.url}delete-ratings/",
    ]


def test_the_group_link_leads_back_only_in_the_browser_that_joined(client, poll):
    ballot = client.post(poll.share_url, {"name": "Dee", "attempt": new_token()}).url
    assert ballot == member_url("ballot", poll, "Dee")
    assert ballot in client.get(poll.share_url).text
    assert "Dee" not in Client().get(poll.share_url).text


def test_a_taken_name_does_not_hand_over_the_ballot(client, poll, ana):
    response = client.post(poll.share_url, {"name": "ana", "attempt": new_token()})
    assert "has already joined" in response.text
    assert ana.token not in response.text


def test_the_invitation_shows_some_items_and_no_member(client, rated_poll):
    page = client.get(rated_poll.share_url)
    assert "Curry Dal Soup Salad Risotto Pizza and 3 more" in text_of(page)
    assert not any(name in text_of(page) for name in ("Ana", "Ben", "Cy"))


def test_the_qr_code_holds_the_groups_link(client, poll, settings):
    settings.SITE_URL = "https://vote.example.org"
    page = client.get(poll.organizer_url).text
    assert qr_code(f"https://vote.example.org{poll.share_url}") in page


def test_the_organizer_can_copy_each_personal_link_again(client, poll):
    page = client.get(group_url("members", poll)).text
    assert all(member.url in page for member in poll.group.members.all())


def test_the_roster_refreshes_alone_until_the_poll_closes(client, rated_poll):
    htmx = {"HX-Request": "true"}
    assert text_of(client.get(rated_poll.organizer_url, headers=htmx)).startswith("3 of 3 done")
    close_poll(rated_poll)
    assert client.get(rated_poll.organizer_url, headers=htmx)["HX-Refresh"] == "true"


def test_opening_a_buttons_address_says_that_nothing_changed(client, rated_poll):
    response = client.get(organizer_url("close", rated_poll))
    assert response.status_code == 405
    assert "nothing was changed" in response.text


def test_closing_too_early_says_why(client, poll):
    assert "Nobody has rated" in client.post(organizer_url("close", poll), follow=True).text


def test_a_failed_close_offers_to_try_again(client, rated_poll, broken_solver):
    client.post(organizer_url("close", rated_poll))
    work()
    assert "Try again" in client.get(organizer_url("organizer-result", rated_poll)).text
    for_ana = client.get(member_url("member-result", rated_poll)).text
    assert "calculation failed" in for_ana
    assert rated_poll.group.organizer_token not in for_ana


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
    urls = [
        url for url in every_url(poll, markup) if not url.endswith(("export/", ".csv", ".xlsx"))
    ]
    pages = [client.get(url).text for url in urls]
    close_poll(poll)
    pages += [client.get(url).text for url in urls]
    assert any("Swapping “&quot;&gt;&lt;i&gt;" in page for page in pages)
    assert not any("<i>" in page for page in pages)


def test_links_use_the_site_url(client, poll, settings):
    settings.SITE_URL = "https://vote.example.org"
    assert f"https://vote.example.org{poll.share_url}" in client.get(poll.organizer_url).text
