"""Who is told of a round, its deadline and its result, how often, and in which words."""

from datetime import timedelta

import pytest
from django.utils import timezone, translation

from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.mail.audience import queue_news
from fairvote.polls.mail.subscriptions import give_address
from fairvote.polls.operations import (
    PollDraft,
    add_members,
    close_poll,
    create_poll,
    duplicate_poll,
    finish_ballot,
    recompute_result,
    reopen_poll,
    save_ratings,
    set_deadline,
    start_rating,
    suggest_item,
)
from fairvote.polls.policy import Viewer
from tests import dinners
from tests.polls.helpers import member_named, member_url, next_round, organizer_url, poll_with
from tests.polls.mail.helpers import (
    ANA,
    BEN,
    CY,
    OLGA,
    SITE,
    deliver,
    give,
    news,
    path_of,
    subscribe,
)

pytestmark = pytest.mark.storage

OPEN, SOON, RESULT = "A poll is open for ratings", "A poll closes soon", "The result is in"


def close_in(poll, **time):
    set_deadline(poll, timezone.now() + timedelta(**time), "Europe/Berlin")


def test_a_new_round_is_announced_once_with_each_readers_own_link(smtp, closed_poll):
    subscribe(smtp, closed_poll, "Ana", ANA)
    subscribe(smtp, closed_poll, None, OLGA)
    second = next_round(closed_poll)
    assert news(smtp) == [(ANA, OPEN), (OLGA, OPEN)]
    assert smtp.to(ANA)[-1].links[0] == SITE + member_url("ballot", second)
    assert smtp.to(OLGA)[-1].links[0] == SITE + organizer_url("organize", second)
    assert "“Second” is open for ratings." in smtp.to(ANA)[-1].text
    assert deliver(smtp) == []


def test_nominations_and_the_rating_are_each_announced(smtp, closed_poll):
    subscribe(smtp, closed_poll, "Ana", ANA)
    second = next_round(closed_poll, nominations=True)
    assert news(smtp) == [(ANA, "Nominations are open")]
    suggest_item(second, member_named(second, "Ben"), ItemDraft("Stew"))
    assert deliver(smtp) == []
    start_rating(second)
    assert news(smtp) == [(ANA, OPEN)]


def test_the_result_holds_the_picks_and_a_link_and_nothing_about_anyone(smtp, rated_poll):
    unsubscribe = subscribe(smtp, rated_poll, "Ana", ANA).links[-1]
    close_poll(rated_poll)
    [message] = deliver(smtp)
    title, picks, *rest = message.text.split("\n\n")
    assert title == "“Dinners” has its result."
    assert sorted(picks.split("\n")) == sorted(f"- {name}" for name in dinners.PICKS)
    assert rest == [
        f"Continue as Ana:\n{SITE}{member_url('member-result', rated_poll)}",
        "Do not forward this message: whoever has your link acts as you.",
        f"To get no more messages about this group:\n{unsubscribe}\n",
    ]


def test_the_result_of_a_share_out_does_not_say_who_got_what(smtp):
    poll = poll_with({"Ana": [5, 0], "Ben": [0, 5]}, k=None, items=["Rug", "Vase"], kind="private")
    subscribe(smtp, poll, "Ana", ANA)
    close_poll(poll)
    [message] = deliver(smtp)
    assert message["Subject"] == RESULT
    assert [word for word in ("Rug", "Vase", "Ben") if word in message.text] == []


def test_a_long_list_of_picks_is_cut_short(smtp):
    poll = poll_with({"Ana": [1] * 30}, k=26, items=[f"Item {number}" for number in range(30)])
    subscribe(smtp, poll, "Ana", ANA)
    close_poll(poll)
    text = deliver(smtp)[0].text
    assert (text.count("- Item"), "and 2 more" in text) == (24, True)


def test_a_result_waits_for_its_solve(smtp, rated_poll, no_time):
    subscribe(smtp, rated_poll, "Ana", ANA)
    close_poll(rated_poll)
    assert [news(smtp), news(smtp)] == [[], [(ANA, RESULT)]]


def test_a_reopened_or_recomputed_poll_repeats_nothing(smtp, poll, ana, curry, wait):
    subscribe(smtp, poll, "Ben", BEN)
    save_ratings(poll, ana, {curry: 5})
    sent = []
    for _time in range(2):
        close_in(poll, days=3)
        wait(days=2, hours=1)
        sent += news(smtp)
        close_poll(poll)
        sent += news(smtp)
        recompute_result(poll)
        sent += news(smtp)
        reopen_poll(poll)
        sent += news(smtp)
    assert sent == [(BEN, SOON), (BEN, RESULT)]


def test_a_result_that_is_withdrawn_before_it_is_sent_leaves_room_for_the_next(smtp, rated_poll):
    subscribe(smtp, rated_poll, "Ana", ANA)
    close_poll(rated_poll)
    queue_news()
    reopen_poll(rated_poll)
    assert deliver(smtp) == []
    close_poll(rated_poll)
    assert news(smtp) == [(ANA, RESULT)]


def test_nobody_is_told_of_a_poll_that_they_have_no_seat_in_or_of_another_group(smtp, closed_poll):
    add_members(closed_poll.group, ["Dee"])
    subscribe(smtp, closed_poll, "Dee", ANA)
    recompute_result(closed_poll)
    close_poll(poll_with({"Oz": [1]}, k=1))
    assert deliver(smtp) == []


def test_one_reminder_goes_a_day_ahead_to_those_who_have_not_answered(smtp, poll, curry, wait):
    for name, address in ("Ana", ANA), ("Ben", BEN), ("Cy", CY), (None, OLGA):
        subscribe(smtp, poll, name, address)
    close_in(poll, days=7)
    save_ratings(poll, member_named(poll, "Ana"), {curry: 0})
    finish_ballot(poll, member_named(poll, "Ben"), {})
    wait(days=5, hours=23)
    assert deliver(smtp) == []
    wait(hours=2)
    assert news(smtp) == [(CY, SOON)]
    assert "(Europe/Berlin, UTC+0" in smtp.inbox[-1].text
    wait(hours=20)
    assert deliver(smtp) == []


def test_ratings_that_were_carried_over_are_no_answer(smtp, closed_poll, wait):
    subscribe(smtp, closed_poll, "Ana", ANA)
    close_in(next_round(closed_poll), hours=4)
    assert news(smtp) == [(ANA, OPEN)]
    wait(minutes=110)
    assert deliver(smtp) == []  # A short poll is not half over yet.
    wait(minutes=20)
    assert news(smtp) == [(ANA, SOON)]


@pytest.mark.parametrize("change", ["answered", "too late", "deadline dropped"])
@pytest.mark.slow
def test_a_reminder_that_is_out_of_date_is_not_sent(smtp, poll, ana, curry, wait, change):
    subscribe(smtp, poll, "Ana", ANA)
    close_in(poll, days=3)
    wait(days=2, hours=1)
    smtp.trouble["RCPT"] = "451 Later"
    deliver(smtp)
    assert len(smtp.tried) == 3
    smtp.trouble.clear()
    if change == "answered":
        save_ratings(poll, ana, {curry: 5})
    elif change == "deadline dropped":
        set_deadline(poll, None, "UTC")
    wait(hours=24 if change == "too late" else 1)
    assert deliver(smtp) == []


@pytest.mark.slow
def test_an_organizer_cannot_flood_a_member_with_rounds(smtp, wait):
    poll = create_poll(PollDraft(title="Tea", items=["A", "B"], k=1, members=["Ana"]))
    subscribe(smtp, poll, "Ana", ANA)
    for _copy in range(23):
        duplicate_poll(poll)
    assert len(deliver(smtp)) == 20
    wait(minutes=73)
    assert len(deliver(smtp)) == 1


def test_news_for_many_groups_is_queued_bit_by_bit(smtp, poll, rated_poll, monkeypatch):
    for each in poll, rated_poll:
        subscribe(smtp, each, "Ana", ANA)
    for each in poll, rated_poll:
        duplicate_poll(each)
    monkeypatch.setattr("fairvote.polls.mail.audience.QUEUE_SECONDS", 0)
    assert [len(deliver(smtp)) for _sweep in range(3)] == [1, 1, 0]


def test_users_text_stays_text_and_out_of_the_headers(smtp):
    odd = "Zebulon <b>&amp; %(name)s =?utf-8?q?x?= 寿司 " + "é" * 150
    poll = poll_with({odd: [5, 0]}, k=1, title=odd, items=[odd, "."])
    subscribe(smtp, poll, odd, ANA)
    close_poll(poll)
    deliver(smtp)
    assert [message.text.count(odd) for message in smtp.inbox] == [0, 2, 3]
    for message in smtp.inbox:
        assert message.get_content_type() == "text/plain"
        assert "Zebulon" not in repr(message.items())
        assert message["From"] == "fairvote <vote@example.org>"


def test_each_message_is_in_the_language_in_which_the_address_was_given(smtp, poll, ana, client):
    with translation.override("de"):
        give_address(poll.group, Viewer(ana), ANA)
    client.post(path_of(deliver(smtp)[0].links[0]))
    deliver(smtp)
    subscribe(smtp, poll, "Ben", BEN)
    second = duplicate_poll(poll)
    wednesday = timezone.now() + timedelta(days=14 + 2 - timezone.now().weekday())
    set_deadline(second, wednesday, "UTC")
    deliver(smtp)
    assert {message["Content-Language"] for message in smtp.to(ANA)} == {"de"}
    assert "Mittwoch" in smtp.to(ANA)[-1].text
    assert "Wednesday" in smtp.to(BEN)[-1].text


def test_a_subject_in_another_script_arrives_whole(smtp, poll, monkeypatch):
    words = "استطلاع مفتوح للتقييم " * 5 + "投票"
    monkeypatch.setattr("fairvote.polls.mail.wording._", lambda text: words)
    give(poll, "Ana", ANA)
    [message] = deliver(smtp)
    assert (message["Subject"], message.text.count(words)) == (words, 3)
    assert message.raw.partition(b"\r\n\r\n")[0].isascii()
