"""What each side reads about taking turns, and who may read it."""

import re

import pytest
from django.test import Client

from allocation import PublicGoods, solve
from allocation.rules import rule_of
from fairvote.polls import operations as do
from fairvote.polls.models import Group, Poll
from tests.polls.club import first_month, fresh, month, next_month, rate, sides
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    member_url,
    next_round,
    organizer_url,
    set_status,
    text_of,
)
from tests.polls.results import read, section, url_for, why_not_url
from tests.polls.working import work
from tests.wording import known


def ballot(poll, name):
    return section(Client().get(member_url("ballot", poll, name)), "say")


def season(poll, name=None):
    url = f"{member_named(poll, name).url}group/" if name else poll.group.organizer_url
    return section(Client().get(url), "season").replace("\N{MULTIPLICATION SIGN}", "x")


def api(poll, name, path, method="get", body=None):
    token = member_named(poll, name).token if name else poll.group.organizer_token
    url, headers = f"/api/v1/{path}", {"Authorization": f"Bearer {token}"}
    return getattr(Client(), method)(url, body, content_type="application/json", headers=headers)


def test_the_ballot_says_who_counts_for_more_and_why():
    first = first_month()
    assert ballot(first, "Pam") == ""
    second = next_month(first)
    assert ballot(second, "Pam") == (
        "Your ratings count for more this round. You have had fewer picks that you love than "
        "others, so you have up to 3 times their say. "
        "Anyone else who lost out counts for more too."
    )
    assert ballot(second, "Ana").startswith("Your ratings count for less this round.")
    assert ballot(next_month(second), "Ana").startswith("Everyone has the same say")


def test_a_newcomer_and_someone_who_was_away_are_told_how_that_counts():
    third = next_month(next_month(first_month(), away=["Ray"]))
    do.add_members(third.group, ["Zoe"])
    assert "you start with an average say" in ballot(third, "Zoe")
    assert ballot(third, "Ray").endswith("someone missed counts as an average one for them.")
    assert "You count as having had" in ballot(third, "Pam")


def test_someone_who_deleted_their_ratings_is_not_told_that_they_won():
    second = month(2)
    do.delete_ratings(member_named(second, "Pam"), second.previous)
    assert "You have had" not in ballot(second, "Pam")
    assert "from which you deleted your ratings" in ballot(second, "Pam")
    assert "deleted" not in ballot(second, "Ray")


def test_members_are_told_when_a_new_rule_ends_the_turns():
    assert "a rule that does not take turns" in ballot(next_month(month(2), rule="auto"), "Pam")
    assert ballot(month(2, rule="auto"), "Pam") == ""


def test_the_best_of_the_rest_after_a_veto_is_not_called_love_outright():
    set_status(poll := first_month(), Poetry="vetoed")
    assert "Your favorite was vetoed. You get “Thriller”, which you rated 1." in read(poll, "Pam")
    assert "You get something that you love" in read(poll, "Ana", part="card")


def test_a_loser_reads_what_it_earns_until_the_next_round_has_closed():
    first = first_month()
    card = read(first, "Pam", part="card")
    assert "Next round, you will have up to 3 times the say of others." in card
    assert (
        "A pick that you love is certain within 7 rounds. If you keep rating That holds if you rate"
        in card
    )
    assert "will have more say than you" in read(first, "Ana", part="card")
    second = next_month(first)
    assert "certain within" in read(first, "Pam", part="card")
    do.close_poll(second)
    assert "Next round" not in read(first, "Pam", part="card")


@pytest.mark.parametrize(
    "change",
    [
        lambda poll: do.set_carry_over(poll.group, carry_over=False),
        lambda poll: do.start_season(poll.group),
        lambda poll: next_round(poll, rule="leximin"),
        lambda poll: do.change_rule(poll, "auto"),
    ],
    ids=["turned off", "fresh season", "next round under another rule", "another rule"],
)
def test_nothing_is_promised_that_will_not_hold(change):
    do.close_poll(first := first_month())
    change(first)
    card = read(first, "Pam", part="card")
    assert "You get nothing that you love." in card
    assert known("certain") not in card
    assert known("Next round") not in card


def test_a_live_result_promises_nothing():
    poll = next_month(first_month(live_results=True))
    card = section(Client().get(url_for(poll, "Ana")), "card")
    assert "It was other people's turn." in card
    assert known("certain") not in card
    assert known("Next round") not in card


def test_with_several_picks_the_promise_counts_rounds_of_that_size():
    ratings = dict.fromkeys(["Ana", "Ben", "Cy", "Dee", "Eli", "Quin", "Ray"], (5, 5, 5, 1))
    poll = do.create_poll(
        do.PollDraft(title="T", items=list("ABCD"), k=3, members=[*ratings, "Pam"], rule="nash-ejr")
    )
    card = read(rate(poll, **ratings, Pam=(1, 1, 1, 5)), "Pam", part="card")
    assert "At 3 picks a round, one that you love is certain within 2 rounds." in card


def test_both_sides_read_whose_turn_it_was_and_what_would_have_won(client):
    second = month(2)
    turn = "Without the earlier rounds, “Thriller” would have won instead of “Poetry”."
    assert read(second, "Ana", part="turn") == read(second, "Pam", part="turn") == turn
    assert read(second, None, part="turn") == f"Taking turns decided this round. {turn}"
    assert turn in read(second, part="share-text")
    assert "It was your turn. You had up to 3" in read(second, "Pam", part="card")
    assert "It was other people's turn. They had more say" in read(second, part="card")
    assert "Yours was 1/3, and you had waited 0 picks." in read(second, part="counted")
    assert "Nobody has waited too long." in read(second, part="waits")
    answer = section(client.get(why_not_url(second, "Ana", "Thriller")))
    assert "It is other people's turn." in answer
    assert "If everyone had the same say, this list would beat the picks." in answer
    assert read(next_month(second), part="turn") == ""


def test_a_win_by_lot_is_not_called_a_turn():
    fourth = month(4)
    for seed in range(20):
        Poll.objects.filter(pk=fourth.pk).update(seed=seed)
        if do.close_poll(fourth).report["selected"] == ["Poetry"]:
            break
        do.reopen_poll(fourth)
    page = read(fourth, "Pam")
    assert "Counting the earlier rounds helped you." in page
    assert "lots were drawn" in page
    assert known("your turn") not in page
    assert known("Taking turns decided") not in page


def test_a_promise_that_a_pin_broke_is_reported():
    last = month(9, rule="auto")
    do.change_rule(last, "nash-ejr")
    set_status(last, Thriller="pinned")
    assert "3 people have waited too long." in read(last, part="waits")
    assert "certain within 3 rounds" in read(last, "Pam", part="card")


def test_an_untouched_ballot_is_told_that_it_earned_nothing():
    second = rate(next_round(first_month(), keep="all"), away=["Ana"])
    assert "this round counts as one that you missed" in read(second, "Ana", part="card")
    assert "you missed" not in read(second, "Ben", part="card")


def test_the_organizer_turns_it_off_and_members_are_told(client):
    second = month(2)
    client.post(group_url("turns", second), {})
    assert "turned off taking turns" in ballot(second, "Pam")
    assert "turned off taking turns" in season(second, "Pam")
    assert "this round earns you no extra say" in read(fresh(second), "Pam", part="card")
    client.post(group_url("turns", second), {"carry_over": "on"})
    assert Group.objects.get().carry_over


def test_the_organizer_starts_a_season_and_members_are_told(client):
    second = month(2)
    client.post(group_url("new-season", second))
    assert "has started a fresh season" in ballot(second, "Pam")
    assert "the rounds before that no longer count" in season(second, "Pam")


def test_the_api_and_the_admin_site_have_the_same_switches():
    second = month(2)
    assert api(second, "Ana", "group/").json()["carry_over"] is True
    assert api(second, "Ana", "group/", "patch", {"carry_over": False}).status_code == 403
    assert api(second, None, "group/", "patch", {"carry_over": False}).json()["carry_over"] is False
    assert sides(second) == (None, None)
    admin, url = account_for(second, "olga"), f"/admin/polls/group/{second.group_id}/change/"
    form = {
        "name": "Club",
        "carry_over": "on",
        "members-TOTAL_FORMS": 0,
        "members-INITIAL_FORMS": 0,
    }
    assert admin.post(url, form).status_code == 302
    assert sides(second) == (("1", 0), ("0", 1))
    assert api(second, None, "group/new-season/", "post").json()["season"] == 2


@pytest.mark.parametrize("accepts", [False, True])
def test_a_group_under_another_rule_is_offered_it_with_its_earlier_rounds(client, accepts):
    do.close_poll(third := month(3, rule="auto"))
    url, form = organizer_url("next-round", third), {"title": "Next", "keep": "all", "k": 1}
    assert "Take turns from now on" in text_of(client.get(url))
    client.post(url, form | {"take_turns": "on"} if accepts else form)
    fourth = Poll.objects.get(previous=third)
    assert fourth.rule == ("nash-ejr" if accepts else "auto")
    assert sides(fourth) == ((("3", 0), ("0", 3)) if accepts else (None, None))


def test_the_picture_shows_each_members_loved_picks_say_and_wait():
    fourth = next_month(next_month(month(2), away=["Ben"]))
    words = season(fourth)
    assert "Member Thriller Poetry Thriller Say Wait" in words
    assert "Ana Loved “Thriller” Loved none Loved “Thriller” 1x 0" in words
    assert "Ben Loved “Thriller” Loved none Away, or not shown 1.2x 1" in words
    assert "Pam Loved none Loved “Poetry” Loved none 1.7x 1" in words
    assert "Loved by 5 3 4" in words


def test_where_ratings_are_private_a_member_sees_only_their_own_season():
    do.close_poll(second := month(2))
    assert "Pam Loved none Loved “Poetry” 1x 0 Loved by 5 3" in season(second, "Pam")
    assert "Ana" not in season(second, "Pam")
    [own] = api(second, "Pam", f"polls/{second.pk}/result/").json()["members"]
    assert (own["say"], own["waited"], own["utility_under"]["without_history"]) == (1, 1, 1)
    [record] = api(second, "Pam", "group/records/").json()["results"]
    assert record["standing"] == {"say": 1 / 3, "waited": 0, "certain_within": 8}
    assert [each["loved"] for each in record["rounds"]] == [["Poetry"], []]


@pytest.mark.parametrize("earlier", ["public", "private", "private and deleted"])
def test_a_public_round_shows_says_only_if_every_round_behind_them_is_public(earlier):
    first = first_month(ratings_public=earlier == "public")
    second = next_month(first, ratings_public=True)
    do.close_poll(second)
    if "deleted" in earlier:
        do.delete_poll(first)
    members = api(second, "Ana", f"polls/{second.pk}/result/").json()["members"]
    assert sum("say" in each for each in members) == (8 if earlier == "public" else 1)
    assert sum("waited" in each for each in members) == (8 if earlier == "public" else 1)
    assert ("It was your turn" in read(second, "Ana", part="everyone")) == (earlier == "public")
    records = api(second, "Ana", "group/records/").json()["results"]
    assert sum(bool(each["standing"]) for each in records) == (1 if earlier == "private" else 8)


def test_the_example_club_is_about_to_give_poetry_its_turn(client, no_time):
    page = client.post("/example/", {"club": ""}, follow=True)
    assert "Loved by 5 3 5 5" in section(page, "season")
    do.close_poll(last := Poll.objects.last())
    work()
    assert "Taking turns decided" in read(last, None, part="turn")
    assert fresh(last).result.report["selected"] == ["Songs of Innocence"]


@pytest.mark.parametrize("url", ["/", "/how-it-works/"])
def test_the_drawn_season_is_one_that_the_rule_gives(client, url):
    words = section(client.get(url), "months")
    rows = re.findall(r"Poetry((?: Loved (?:none|the pick)){8})", words)
    plain, fair = ([int(cell != "none") for cell in re.findall("none|pick", row)] for row in rows)
    club, history = PublicGoods([[5, 1]] * 5 + [[1, 5]] * 3, 1), []
    assert plain == [*solve(club, "popular").selected] * 8
    for pick in fair:
        result = solve(club, "nash-ejr", history=history)
        score = rule_of(club, result).scorer(club).score
        assert score([pick]) == score(result.selected)
        history.append((club, [pick]))
    assert sum(fair) == 3
