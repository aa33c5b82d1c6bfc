"""Which language a reader gets, and that it is theirs alone."""

import io
import json
import re

import pytest
from django.test import Client
from django.utils import translation
from openpyxl import load_workbook

from fairvote.polls import operations as do
from fairvote.polls.api.views.reference import openapi
from fairvote.polls.models import Poll
from fairvote.polls.operations.files import imports
from tests.polls.helpers import account_for, member_url, organizer_url, text_of
from tests.polls.operations.files.test_restore import exported, send
from tests.polls.operations.test_dates import date_comes, on_a_rhythm
from tests.polls.working import work
from tests.pseudo_language import pseudo


def language_of(response):
    return re.search(r'<html lang="(.*?)" dir="(.*?)"', response.text).groups()


@pytest.mark.parametrize("page", ["/", "/admin/login/", "/nowhere/", "/example/", "/?q=%00"])
@pytest.mark.parametrize(
    ("asked", "given"),
    [
        *((code, code) for code in ("en", "de", "fr", "es", "pl", "ar")),
        *((code, "zh-hans") for code in ("zh", "zh-CN", "zh-Hans", "zh-Hans-CN")),
        *[("de-AT", "de"), ("es-419", "es"), ("ar-EG", "ar"), ("it, fr;q=0.8, en;q=0.5", "fr")],
        *[("it", "en"), ("", "en"), (";;", "en")],
    ],
)
def test_a_page_follows_the_browser(client, page, asked, given):
    response = client.get(page, headers={"Accept-Language": asked})
    assert language_of(response) == (given, "rtl" if given == "ar" else "ltr")
    assert response["Content-Language"] == given
    assert {"Accept-Language", "Cookie"} <= set(response["Vary"].split(", "))
    assert 'language=pl"' in response.text
    assert translation.get_language() == "en"


def test_the_switch_is_remembered_and_keeps_the_page(poll):
    client, ballot = Client(headers={"Accept-Language": "de"}), member_url("ballot", poll)
    link = re.search(r'href="([^"]*)" lang="pl"', client.get(f"{ballot}?q=a").text)[1]
    switched = client.get(ballot + link.replace("&amp;", "&"))
    assert switched.url == f"{ballot}?q=a"
    assert switched.cookies["language"]["max-age"] == 365 * 24 * 60 * 60
    assert language_of(client.get("/admin/login/")) == ("pl", "ltr")
    assert language_of(client.get("/?language=en", follow=True)) == ("en", "ltr")


def test_the_switch_takes_no_other_language_and_leads_to_no_other_site(client):
    assert "language" not in client.get("/?language=xx").cookies
    assert client.get("/?language=de", PATH_INFO="//example.org/").url == "/%2Fexample.org/"


def test_a_remembered_answer_is_not_given_in_another_language(client, foreigner, poll, curry):
    save = member_url("autosave", poll)
    for reader, word in (client, "Saved"), (foreigner, pseudo("Saved")), (client, "Saved"):
        assert word in reader.post(save, {curry: 3}).text


def test_the_schema_is_the_same_for_everyone(client, foreigner):
    schemas = []
    for reader in foreigner, client:
        openapi.cache_clear()
        schemas.append(reader.get("/api/v1/schema/").json())
    assert schemas[0] == schemas[1]


def test_the_calendars_link_carries_the_language(client, foreigner, poll):
    Poll.objects.update(deadline="2099-01-01T00:00Z")
    page = foreigner.get(poll.group.organizer_url).text
    link = re.search(r'webcal://testserver([^"]*)"', page)[1]
    assert pseudo("Rating ends") in client.get(link).text
    assert "Rating ends" in client.get(poll.group.calendar_url).text
    assert "Rating ends" in client.get(poll.group.calendar_url + "?lang=%0A").text


def test_a_workbook_is_translated_and_reads_back(foreigner, closed_poll):
    content = foreigner.get(organizer_url("organizer-xlsx", closed_poll)).content
    book = load_workbook(io.BytesIO(content))
    assert book.sheetnames == list(map(pseudo, ["Ratings", "Picks", "Shares"]))
    assert book.worksheets[2]["A1"].value == pseudo("Member")
    assert "Ana" in do.read_upload(content).ratings.members


def test_what_a_worker_stored_is_shown_in_the_readers_language(
    client, foreigner, closed_poll, monkeypatch
):
    monkeypatch.setattr(imports, "QUICK_EXPORT_BYTES", 100)
    for writer in client, foreigner:
        writer.defaults["HTTP_PREFER"] = "respond-async"
    export = exported(closed_poll)
    exports = {
        "The poll was closed without a stored result": {**export, "result": None},
        "Upgrade fairvote": {**export, "version": 99},
        "has the unknown field": {**export, "a\0": 1},
        "Choose a time zone such as": {**export, "time_zone": "Mars"},
    }
    for words, each in exports.items():
        for writer in client, foreigner:
            ticket = send(writer, each).json()["url"]
            work()
            assert words in client.get(ticket).text
            assert pseudo(words) in json.dumps(foreigner.get(ticket).json(), ensure_ascii=False)


def test_made_up_names_are_translated_but_peoples_own_are_not(foreigner):
    with translation.override("ar"):
        voters = do.fit_table(do.read_upload("2: A>B\n1: B>A", "votes.abif")).members
        named = do.fit_table(do.read_upload("Name,Rule,B\nVoter 1,1,5\nMember,4,0"))
    assert voters == [f"{pseudo('Voter')} {number}" for number in (1, 2, 3)]
    assert (named.members, named.items) == (["Voter 1", "Member"], ["Rule", "B"])


@pytest.mark.real_catalogues
@pytest.mark.parametrize(
    ("title", "following"), [("Buch im März", "Buch im April"), ("Essen", "Essen, Runde 2")]
)
def test_a_worker_names_a_round_in_the_organizers_language(closed_poll, title, following):
    Poll.objects.update(title=title)
    with translation.override("de"):
        on_a_rhythm(closed_poll)
    group = Poll.objects.get().group
    assert date_comes(closed_poll).title == following
    copy = do.restore_export(do.read_upload(json.dumps(do.export_group(group)))).poll.group
    assert copy.rhythm["language"] == "de"


def test_the_admins_log_is_shown_in_the_readers_language(foreigner, rated_poll):
    owner = account_for(rated_poll, "owner")
    action = {"action": "close", "_selected_action": rated_poll.pk}
    owner.post("/admin/polls/poll/", action, headers={"Accept-Language": "ar"})
    for page in "/admin/", f"/admin/polls/poll/{rated_poll.pk}/history/":
        assert "Closed." in text_of(owner.get(page))
        assert pseudo("Closed.") in owner.get(page, headers={"Accept-Language": "ar"}).text
