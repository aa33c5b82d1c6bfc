"""Links that picked up punctuation, and pages whose poll has gone while they were open."""

import pytest

from fairvote.polls.operations import delete_poll, remove_member, replace_member_link
from tests.polls.helpers import text_of
from tests.polls.results import HTMX, trio, url_for, why_not_url

ENDINGS = [*".),;:!>]'\"*_ ", ").", "...", ")/", "\u3002", "\u2026", "\u201d", "\u200b", "%0A"]


@pytest.mark.parametrize("ending", ENDINGS)
def test_punctuation_after_a_good_link_is_dropped(client, poll, ana, ending):
    group = poll.group
    for link in group.share_url, ana.url, poll.organizer_url, group.calendar_url:
        for typed in link, link.removesuffix("/"):
            response = client.get(typed + ending.replace(";", "%3B"))
            assert (response.status_code, response["Location"]) == (302, link)


def test_the_query_is_kept(client, poll):
    assert client.get(f"{poll.share_url})?a=%C3%A9")["Location"] == f"{poll.share_url}?a=%C3%A9"


@pytest.mark.parametrize("path", ["/join/" + "a" * 32 + "/)", "/join/abc).", "/%2Fexample.org."])
def test_a_bad_link_stays_bad(client, path):
    assert client.get(path, follow=True).status_code == 404


def test_a_form_is_not_sent_on(client, poll):
    assert client.post(poll.share_url + ")", {"name": "Wren"}).status_code == 404


def test_every_page_that_keeps_asking_is_told_that_its_poll_is_gone(client):
    poll = trio(live_results=True)
    urls = [url_for(poll, "Ana"), url_for(poll, None) + "?seen=1", why_not_url(poll, "Ana", "Soup")]
    urls.append(poll.organizer_url + "?phase=rating")
    delete_poll(poll)
    for url in urls:
        assert client.get(url, headers=HTMX)["HX-Refresh"] == "true"
        reloaded = client.get(url)
        assert (reloaded.status_code, "hx-trigger" in reloaded.text) == (404, False)
        assert "The poll was deleted" in text_of(reloaded)


@pytest.mark.parametrize("end", [remove_member, replace_member_link])
def test_so_is_a_page_whose_link_has_ended(client, poll, ana, end):
    url = url_for(poll, "Ana")
    end(ana)
    assert client.get(url, headers=HTMX)["HX-Refresh"] == "true"


def test_a_ballot_is_not_reloaded_over_its_unsaved_taps(client, poll, ana):
    url = f"{ana.url}{poll.pk}/save/"
    delete_poll(poll)
    response = client.post(url, headers=HTMX)
    assert (response.status_code, response.get("HX-Refresh")) == (404, None)
