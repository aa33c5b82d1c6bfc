import pytest

from fairvote.polls.kinds import PICKS
from fairvote.polls.models import Poll
from fairvote.polls.operations import ItemDraft, close_poll
from tests.polls.helpers import poll_with, text_of

LINK = "https://example.org/a_(b)?c=d|e"


def test_one_form_creates_a_poll_from_pasted_lines(client):
    response = client.post("/", {"title": "Books", "items": " Dune \r\n\r\nEmma\n", "k": 1})
    poll = Poll.objects.get()
    assert response.url == poll.organizer_url
    assert [good.name for good in poll.goods.all()] == ["Dune", "Emma"]
    assert (poll.rule, poll.max_rating) == ("nash-ejr", 5)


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


@pytest.mark.parametrize(("style", "top"), [("ticks", 1), ("stars", 5), ("slider", 100)])
def test_a_style_sets_the_scale(client, style, top):
    client.post("/", {"title": "Books", "items": "Dune", "k": 1, "ballot_style": style})
    assert Poll.objects.values_list("ballot_style", "max_rating").get() == (style, top)


@pytest.mark.parametrize("ticked", [{}, {"ratings_public": "on"}, {"live_results": "on"}])
def test_a_poll_shows_only_what_was_ticked(client, ticked):
    client.post("/", {"title": "Books", "items": "Dune", "k": 1, **ticked})
    stored = Poll.objects.values("ratings_public", "live_results").get()
    assert {name for name, on in stored.items() if on} == set(ticked)


@pytest.mark.parametrize(
    ("line", "item"),
    [
        ("AC|DC", ItemDraft("AC|DC")),
        ("Dune - Part Two:", ItemDraft("Dune - Part Two:")),
        ("Dune | Long", ItemDraft("Dune", "Long")),
        ("Dune| Long |", ItemDraft("Dune", "Long")),
        (f"Dune | Long | {LINK}", ItemDraft("Dune", "Long", LINK)),
        (f"Dune|{LINK}", ItemDraft("Dune", "", LINK)),
        (f"Dune - {LINK}", ItemDraft("Dune", "", LINK)),
        (f"Dune ({LINK})", ItemDraft("Dune", "", LINK)),
        (f"Dune | Long: {LINK}", ItemDraft("Dune", "Long", LINK)),
        (f"\tDune\t{LINK}\tHerbert\t\t1965", ItemDraft("Dune", "Herbert · 1965", LINK)),
        (f"Dune | {LINK} | http://example.com", ItemDraft("Dune", "http://example.com", LINK)),
        ("Dune www.example.org/dune", ItemDraft("Dune", "", "https://www.example.org/dune")),
        ("Booking.com", ItemDraft("Booking.com")),
        ("Either/Or", ItemDraft("Either/Or")),
        ("Dune | javascript:go()", ItemDraft("Dune", "javascript:go()")),
    ],
)
def test_a_line_gives_a_name_a_note_and_a_link(line, item):
    assert PICKS.read_items(f"{line}\n \t | \n") == [item]
