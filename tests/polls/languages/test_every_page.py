"""Every page that links lead to: no English is left, and nothing that a program reads changes."""

import re
from html.parser import HTMLParser

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import is_valid_path
from django.utils import translation

from fairvote.polls import operations as do
from tests.kinds import POLLS
from tests.polls.helpers import account_for, member_url, organizer_url
from tests.polls.kinds import rated
from tests.polls.operations.test_dates import FIRST

pytestmark = pytest.mark.slow

SPOKEN = re.compile(
    "aria-label|title|placeholder|alt|content"
    "|data-(busy|copy|text|saving|saved|failed|withdrawn|newer|invalid|unrated)"
)
# Names of things, addresses and time zones are the same in every language.
UNTRANSLATED = re.compile(
    r"fairvote|share-text|(https?|webcal)://\S+|\w+/[\w/ -]+|UTC|\{count\}|&\w+;"
    r"|\.(xlsx?|ods)|CSV/TSV|ABIF|abcvoting|BLT|Excel|OpenDocument|Pabulib|PrefLib|"
    + "|".join(name for _, name in settings.LANGUAGES)
)
FILES = {
    "a.csv": "Name,Αλφα,Βητα\nΑννα,1,τι\nΖωη,2,3\nΛεο,1,4",
    "b.csv": "Name,Αλφα,Βητα\nΑννα,1,5\nΑννα,2,3",
    "c.csv": "Τιτλος\nName,Αλφα,Βητα,Γαμα\nΑννα,✓,-,✓\nΖωη,✓,✗,✓\nΛεο,,,",
    "d.csv": "Name,Αλφα,Βητα,Γαμα\nΑννα,1,2,3\nΖωη,3,1,2\nΛεο,2,3,1",
    "e.csv": "Name,Αλφα,Βητα,Γαμα\nΑννα,1,5,1999\nΖωη,4,4,2004\nΛεο,0,3,1987",
    "f.csv": "Name,Αλφα,Βητα\n,1,5\nΖωη,-2,3",
    "g.pdf": "%PDF-1",
    "h.abif": "2: Αλφα>Βητα\n1: Βητα>Αλφα",
    "i.csv": "Αννα\nΖωη",
}


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.texts, self.figures, self.links, self.tag = [], [], [], ""
        self.feed(response.text)

    def handle_starttag(self, tag, pairs):
        self.tag, named = tag, dict(pairs)
        for name, value in pairs:
            is_read = tag != "meta" or "description" in str(pairs)
            is_button = name == "value" and named.get("type") == "submit"
            if is_button or SPOKEN.fullmatch(name):
                self.texts += [value or ""] * is_read
            elif re.fullmatch(r"[\d.,%\s]+", value or "") and name != "data-now":
                self.figures.append((tag, name, value))
        if tag == "a" and named.get("href", "").startswith("/"):
            self.links.append(named["href"].partition("#")[0])

    def handle_data(self, data):
        self.texts += [data] * (self.tag != "code")
        self.tag = ""

    def english(self, typed=""):
        words = re.findall("[A-Za-z]{2,}", UNTRANSLATED.sub(" ", " ".join(self.texts)))
        return set(words) - set(re.findall("[A-Za-z]+", typed))


def walk(client, *starts):
    """One address for each route that the links lead to."""
    seen, waiting = set(), list(starts)
    while waiting:
        url = waiting.pop(0)
        match = is_valid_path(url.partition("?")[0])
        if not match or match.route in seen:
            continue
        seen.add(match.route)
        response = client.get(url, follow=True, headers={"Accept-Language": "ar"})
        if "text/html" in response["Content-Type"]:
            waiting += (page := Page(response)).links
            yield url, page


def assert_translated(client, poll, typed):
    starts = [member_url("ballot", poll, poll.group.members.first().name), poll.organizer_url]
    starts += [starts[0] + "result/", poll.share_url, "/admin/"]
    typed += f" owner Ana Ben Cy {' '.join(map(str, poll.group.members.all()))}"
    pages = dict(walk(client, *starts))
    assert len(pages) > 35
    assert {url: words for url, page in pages.items() if (words := page.english(typed))} == {}


@pytest.mark.usefixtures("foreigner", "as_in_a_large_group")
@pytest.mark.parametrize("kind", POLLS)
def test_no_english_is_left_in_any_kind_of_poll(kind):
    poll = rated(kind)
    owner, typed = account_for(poll, "owner"), f"Ours {POLLS[kind]['items']}"
    assert_translated(owner, poll, typed)
    do.close_poll(poll)
    assert_translated(owner, poll, typed)


@pytest.mark.usefixtures("foreigner")
def test_no_english_is_left_in_a_club_with_a_season_and_dates():
    with translation.override("ar"):
        poll = do.create_example_club()
    owner = account_for(poll, "owner")
    do.set_rhythm(poll.group, FIRST, "week", "Europe/Berlin", 4)
    assert_translated(owner, poll, "")
    do.close_poll(poll)
    schedule = {"first": "2030-03-19T19:00", "every": "week", "time_zone": "Europe/Berlin"}
    saved = owner.post(organizer_url("schedule", poll), schedule, headers={"Accept-Language": "ar"})
    assert saved.status_code == 302
    assert_translated(owner, poll, "")


@pytest.mark.parametrize("name", FILES)
def test_no_english_is_left_in_the_file_readers_questions_and_notes(foreigner, name):
    response = foreigner.post("/upload/", {"file": SimpleUploadedFile(name, FILES[name].encode())})
    assert re.search('class="(warning|notice|errorlist)', response.text)
    assert Page(response).english(f"Name {name}") == set()


@pytest.mark.parametrize("language", ["de", "fr", "ar"])
def test_figures_in_attributes_are_never_localized(client, language):
    table = do.fit_table(do.read_upload("Name,A,B,C\nAna,4.5,0,5\nBen,0.5,3,2.5"))
    poll = do.import_table(b"", do.Order("", wishes={"title": "Halves", "k": 2}), table).poll

    def compared(url):
        english, other = (client.get(url, headers={"Accept-Language": x}) for x in ("en", language))
        assert Page(english).figures == Page(other).figures != []
        return " ".join(Page(other).texts)

    half = "0.5" if language == "ar" else "0,5"
    assert half in compared(member_url("ballot", poll))
    do.close_poll(poll)
    assert half in compared(organizer_url("organizer-result", poll))
    compared(poll.group.organizer_url)
