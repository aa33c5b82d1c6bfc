"""What a result says of carried ballots, withdrawn items, vetoes and deleted ratings."""

import re

from fairvote.polls.operations import close_poll, delete_ratings, finish_ballot
from tests.polls.helpers import member_named, next_round, poll_with, set_status
from tests.polls.results import read, trio, url_for


def test_a_carried_ballot_is_not_an_answer():
    poll = next_round(trio(), keep="all")
    finish_ballot(poll, member_named(poll, "Ben"), {})
    for part in "summary", "share-text":
        assert "1 of 3 members answered. 2 ballots were only carried over" in read(poll, part=part)


def test_withdrawing_a_rated_item_is_no_secret():
    poll = poll_with({"Ana": [5, None, 0, None], "Ben": [1, 2, 3, None], "Cy": [None] * 4}, k=1)
    set_status(poll, A="withdrawn", D="withdrawn")
    for part in "interventions", "share-text":
        assert "withdrew an item after it was rated: A." in read(poll, "Ben", part=part)
    assert "nothing still on the list" in read(poll, part="card")
    assert "You did not rate anything" in read(poll, "Cy", part="card")


def vetoed_favorite():
    poll = poll_with({"Ana": [5, 1, 0, 0], "Ben": [0, 0, 3, 1], "Cy": [0, 0, 3, 1]}, k=3)
    set_status(poll, A="vetoed")
    close_poll(poll)
    return poll


def test_a_bar_is_as_long_as_its_largest_figure(client):
    poll = vetoed_favorite()
    assert "keeps to the pins and vetoes, and taking turns does not" in read(poll, part="card")
    page = client.get(url_for(poll, "Ana")).text
    assert re.findall(r'y="14" width="([0-9.]+)%"', page) == ["20.0", "20.0"]
    assert '<svg x="100.0%">' in page


def test_after_a_deletion_no_question_is_offered_and_a_missed_share_is_explained():
    poll = vetoed_favorite()
    assert "Why not this one?" in read(poll)
    delete_ratings(member_named(poll, "Cy"))
    assert read(poll, part="left-out") == "Why not the others? A Vetoed"
    assert "pins and vetoes can put it out of reach" in read(poll, part="summary")


def test_ticks_are_shown_as_yes_and_no():
    poll = poll_with({"Ana": [1, 0, 0], "Ben": [1, 1, 0]}, k=2, ballot_style="ticks")
    assert "A Yes B No Total 1" in read(poll, part="card")
    assert "Your rating: No" in read(poll, part="left-out")
    assert "Ana Yes No 1" in read(poll, None, part="table")


def test_small_counts_are_put_in_words():
    assert "Both people" in read(poll_with({"Ana": [5, 1], "Ben": [3, 2]}, k=1))
    page = read(poll_with({"Ana": [5, 3, 0], "Ben": [0, 3, 5]}, k=1), None)
    assert "Nobody gets anything that they love." in page
    assert page.count("Nothing they love") == 2
