import pytest

from fairvote.polls.models import Result, Valuation
from fairvote.polls.operations import ItemDraft, change_group, change_rule, close_poll
from tests.polls.helpers import member_url, organizer_url, poll_with, text_of
from tests.polls.results import read, section, trio
from tests.wording import known


def test_the_result_is_hidden_until_the_close(client, rated_poll):
    for url in (
        member_url("member-result", rated_poll),
        organizer_url("organizer-result", rated_poll),
    ):
        page = text_of(client.get(url))
        assert "when the organizer closes the poll" in page
        assert "3 of 3 members are done" in page
        assert "Curry" not in page


def test_a_member_reads_their_own_shares_and_nobody_elses(rated_poll):
    page = read(rated_poll, "Ben")
    assert "add up to 20. That is 100% of the 20" in page
    assert "At least your equal slice. Your ideal list is worth 20" in page
    assert "split among 3 people that is 6.67" in page
    assert "Ana" not in page
    assert "Swapping" not in page


def test_the_organizer_reads_everyones(client, closed_poll):
    page = text_of(client.get(organizer_url("organizer-result", closed_poll)))
    assert "Ana 5 of a possible 17 Something they love" in page
    assert "Ben 20 of a possible 20 Something they love" in page


def test_a_missed_share_is_said_plainly():
    page = read(poll_with({"Ana": [0, 0, 1], "Ben": [2, 2, 0]}, k=2, rule="popular"))
    assert "1 of 2 people gets less than taking turns" in page
    assert "Less than taking turns guarantees" in page


def test_missing_prop1_is_said_plainly():
    ratings = {"Ana": [1] * 4 + [0] * 4, "Ben": [0] * 4 + [5] * 4}
    page = read(poll_with(ratings, k=4, rule="popular"))
    assert "More than one swap short of your equal slice" in page


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("Ana", "You get something that you love: “A”"),
        ("Ben", "You get nothing that you love. You rated it 3"),
        ("Cy", "You get nothing that you love. You did not rate it above 0"),
    ],
)
def test_fewer_picks_than_people_shows_no_empty_guarantee(name, sentence):
    page = read(poll_with({"Ana": [5, 0, 0], "Ben": [3, 4, 0], "Cy": [0, 0, 1]}, k=1), name)
    assert sentence in page
    assert "1 of 3 people gets something that they love, and 2 do not." in page
    assert "turns cannot go round" in page
    assert "taking turns" not in page.lower()
    assert "equal slice" not in page.lower()


def test_members_who_want_nothing_do_not_shrink_the_shares():
    poll = poll_with({"Ana": [4, 1], "Ben": [0, 0], "Cy": [None, None]}, k=1)
    assert "2 of 3 members answered" in read(poll)
    assert "Only one person rated anything above 0" in read(poll)
    assert "equal slice" not in read(poll)
    poll = poll_with({"Ana": [4, 1, 0], "Ben": [0, 0, 0], "Cy": [None] * 3, "Di": [0, 1, 2]}, k=2)
    assert "With 2 picks among 2 people you would choose 1 item" in read(poll)
    assert "You rated nothing above 0" in read(poll, "Ben")
    assert "You did not rate anything" in read(poll, "Cy")


def test_only_a_proved_result_is_called_optimal(rated_poll):
    assert "proved optimal" in read(rated_poll)
    greedy = read(poll_with({"Ana": [2, 1]}, k=1, rule="greedy"))
    assert "optimal" not in greedy
    assert "come from a fixed recipe" in greedy


def test_a_stopped_search_is_called_best_found_with_its_gap_rounded_up(closed_poll):
    stopped = {"optimal": False, "stopped": True, "gap": 0.01231, "pareto_optimal": False}
    Result.objects.update(report={**closed_poll.result.report, **stopped})
    page = read(closed_poll)
    assert "best found" in page
    assert "1.24%" in page
    assert "optimal" not in page


def test_a_gap_that_holds_only_for_as_many_served_says_so(closed_poll):
    stopped = {"optimal": False, "stopped": True, "gap": 0.5, "served_gap": 2}
    Result.objects.update(report={**closed_poll.result.report, **stopped})
    page = read(closed_poll)
    assert "may give something to up to 2 more members" in page
    assert "No list that serves as many members" in page
    assert "No list beats" not in page


def test_a_stopped_leximin_says_how_many_of_the_worst_off_are_proved(closed_poll):
    stopped = {"optimal": False, "stopped": True, "levels_proved": 2}
    Result.objects.update(report={**closed_poll.result.report, **stopped})
    assert "no list does better for the 2 members who are worst off" in read(closed_poll)


def test_estimated_shares_are_said(closed_poll):
    assert "shown too high" not in read(closed_poll)
    Result.objects.update(report={**closed_poll.result.report, "shares_estimated": True})
    assert "shown too high" in read(closed_poll)


def test_impossible_shares_are_said(closed_poll):
    assert "no list gives everyone what taking turns would" not in read(closed_poll)
    Result.objects.update(report={**closed_poll.result.report, "shares_impossible": True})
    assert "no list gives everyone what taking turns would" in read(closed_poll)


def test_one_swap_is_not_sold_as_a_feat_where_every_list_is_that_close(rated_poll):
    poll = poll_with({"Ana": [0, 0, 1], "Ben": [2, 2, 0]}, k=2, rule="popular")
    assert "any list would be this close" in read(poll)
    assert "any list would be this close" not in read(rated_poll)


def test_the_page_reads_the_stored_ratings_and_not_the_live_ones(closed_poll):
    before = read(closed_poll)
    Valuation.objects.update(value=1)
    assert read(closed_poll) == before


def test_the_card_holds_all_that_is_needed_to_check_it(rated_poll):
    card = read(rated_poll, part="card")
    assert "You get 5 Taking turns 5 Equal slice 5.67 Choosing alone 17" in card
    assert "Swapping “Pizza” (0) for “Dal” (3) would bring you to 8." in card
    assert "Pizza 0 Curry 5 Tacos 0 Burgers 0 Roast 0 Total 5" in card
    assert "Curry your turn 5 Dal 3 Soup 3 Salad 3 Risotto 3 Total 17" in card


def test_the_bar_is_drawn_to_scale(client, closed_poll):
    page = client.get(member_url("member-result", closed_poll)).text
    assert f'class="got" y="14" width="{5 / 17:.1%}"' in page
    assert f'<svg x="{5 / 17:.1%}">' in page
    assert '<svg x="33.3%">' in page


@pytest.mark.parametrize(("ratings", "part"), [([999, 1000], "99%"), ([1, 1000], "1%")])
def test_rounding_never_turns_a_part_into_all_or_nothing(ratings, part):
    poll = poll_with({"Ana": ratings, "Ben": [1000, 0]}, k=1, rule="nash", max_rating=1000)
    assert f"That is {part} of the 1000" in read(poll)


@pytest.mark.parametrize(("prop", "shown"), [(5, "5"), (5.5, "5.5"), (1001 / 500, "2.002")])
def test_a_slice_just_above_a_whole_number_does_not_read_as_that_number(closed_poll, prop, shown):
    report = closed_poll.result.report
    report["members"][0]["prop"] = prop
    Result.objects.update(report=report)
    assert f"Equal slice {shown} Choosing alone" in read(closed_poll)


def test_the_picks_come_in_their_fair_order():
    # Pizza does most in all. It gives Cy nothing, so Cy's Curry comes before Tacos.
    assert read(trio(), part="picks") == "The 3 picks Pizza Curry Tacos"


@pytest.mark.parametrize(("rule", "is_claimed"), [("nash", True), ("greedy", False)])
def test_nothing_is_wasted_is_said_only_where_proved(rule, is_claimed):
    assert ("better for someone and worse for no one" in read(trio(rule=rule))) is is_claimed


def test_a_search_that_really_stops_claims_nothing(settings):
    settings.SOLVE_TIME_LIMIT = 1e-9
    page = read(trio(), None)
    assert "best found in the time allowed" in page
    assert "not enough for all of them to finish" in page
    for claim in "optimal", "better for someone and worse for no one", "There was a tie":
        assert known(claim) not in page


def test_picking_everything_leaves_nothing_to_explain():
    page = read(trio(k=5), None)
    assert "Every item was picked" in page
    for needless in "Why not", "most popular", "side by side", "turns guarantees", "worse for no":
        assert known(needless) not in page


@pytest.mark.parametrize(
    ("k", "rule", "reason"),
    [(3, "nash-rrs", "at least as many picks (3) as"), (2, "nash-smooth", "fewer picks (2) than")],
)
def test_the_method_says_what_auto_chose_and_why(k, rule, reason):
    method = read(trio(k=k), part="method")
    assert f"({rule})" in method
    assert f"because there are {reason} people who wanted something (3)" in method
    assert "automatically" not in read(trio(k=k, rule=rule), part="method")


def test_a_late_change_of_rule_is_said_on_the_page_and_in_the_text_for_a_chat():
    poll = trio()
    assert "changed the rule" not in read(poll)
    change_rule(poll, "popular")
    for part in "summary", "share-text":
        assert "The organizer changed the rule after ratings could be seen" in read(poll, part=part)


def test_the_text_for_a_chat_is_the_same_for_everyone_and_holds_only_the_groups_link():
    poll = trio()
    assert {read(poll, name, part="share-text") for name in ("Ana", "Cy", None)} == {
        "Dinners 1. Pizza 2. Curry 3. Tacos 3 of 3 members answered. "
        f"All 3 people get something that they love. http://testserver{poll.share_url}"
    }
    change_group(poll.group, name="Club", by_invitation=True)
    assert "http" not in read(poll, part="share-text")


def test_notes_and_links_show_for_picks_and_for_items_left_out(client):
    items = [ItemDraft("A", "Long", "https://example.org/a"), ItemDraft("B", "Short", "")]
    poll = poll_with({"Ana": [2, 1]}, k=1, items=items)
    assert "A Long" in read(poll, part="picks")
    assert "Short" in read(poll, part="left-out")
    assert 'href="https://example.org/a"' in client.get(member_url("member-result", poll)).text


def test_the_heat_map_gives_each_rating_a_figure_and_a_shade(client):
    poll = poll_with({"Ana": [100, 1, 0], "Ben": [None, 41, 0]}, k=2, max_rating=100)
    assert "Member B A Total Ana 1 100 101 Ben 41 \u2013 41" in read(poll, None, part="table")
    page = client.get(organizer_url("organizer-result", poll)).text
    assert '<td class="heat-1">1</td><td class="heat-5">100</td>' in page
    assert '<td class="heat-3">41</td><td class="heat-0">\u2013</td>' in page


def test_the_number_of_queries_does_not_grow_with_the_poll(client, django_assert_max_num_queries):
    poll = poll_with({f"M{i}": [i % 5, 1, 2] for i in range(30)}, k=2)
    close_poll(poll)
    url = organizer_url("organizer-result", poll)
    with django_assert_max_num_queries(5):
        assert "See all 30 members" in section(client.get(url), "everyone")
