import pytest

from fairvote.polls.models import Result, Valuation
from fairvote.polls.operations import close_poll
from tests.polls.helpers import member_url, organizer_url, poll_with, text_of


@pytest.fixture
def read(client):
    """Closes a poll and gives the words of one member's result page."""

    def words(poll, name="Ana"):
        close_poll(poll)
        return text_of(client.get(member_url("member-result", poll, name)))

    return words


def test_the_result_is_hidden_until_the_close(client, rated_poll):
    for url in (
        member_url("member-result", rated_poll),
        organizer_url("organizer-result", rated_poll),
    ):
        page = text_of(client.get(url))
        assert "when the organizer closes the poll" in page
        assert "Curry" not in page


def test_a_member_reads_their_own_shares_and_nobody_elses(read, rated_poll):
    page = read(rated_poll, "Ben")
    assert "add up to 20. That is 100% of the 20" in page
    assert "You get your equal slice. Your ideal list is worth 20" in page
    assert "split among 3 people that is 6.67" in page
    assert "Ana" not in page
    assert "Swapping" not in page


def test_the_organizer_reads_everyones(client, closed_poll):
    page = text_of(client.get(organizer_url("organizer-result", closed_poll)))
    assert "Ana 5 of a possible 17 One swap short" in page
    assert "Ben 20 of a possible 20 Fair share" in page


def test_a_missed_share_is_said_plainly(read):
    page = read(poll_with({"Ana": [0, 0, 1], "Ben": [2, 2, 0]}, k=2, rule="popular"))
    assert "Only 1 of 2 people gets as much as taking turns" in page
    assert "Less than taking turns would give you" in page


def test_missing_prop1_is_said_plainly(read):
    ratings = {"Ana": [1] * 4 + [0] * 4, "Ben": [0] * 4 + [5] * 4}
    page = read(poll_with(ratings, k=4, rule="popular"))
    assert "More than one swap short of your equal slice" in page


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("Ana", "One of your favorites was picked"),
        ("Ben", "No favorite of yours was picked, but you rated one pick above 0"),
        ("Cy", "Nothing that you rated above 0 was picked"),
    ],
)
def test_fewer_picks_than_people_shows_no_empty_guarantee(read, name, sentence):
    page = read(poll_with({"Ana": [5, 0, 0], "Ben": [3, 4, 0], "Cy": [0, 0, 1]}, k=1), name)
    assert sentence in page
    assert "Of the 3 people who wanted something, 2 got a pick" in page
    assert "and 1 got a favorite" in page
    assert "turns cannot go round" in page
    assert "taking turns" not in page.lower()
    assert "equal slice" not in page.lower()


def test_members_who_want_nothing_do_not_shrink_the_shares(read):
    poll = poll_with({"Ana": [4, 1], "Ben": [0, 0], "Cy": [None, None]}, k=1)
    assert "2 of 3 members answered" in read(poll)
    assert "your best one is worth 4" in read(poll)
    assert "You rated nothing above 0" in read(poll, "Ben")
    assert "You did not rate anything" in read(poll, "Cy")


def test_only_a_proved_result_is_called_optimal(read, rated_poll):
    assert "proved optimal" in read(rated_poll)
    greedy = read(poll_with({"Ana": [2, 1]}, k=1, rule="greedy"))
    assert "optimal" not in greedy
    assert "best found by a fixed recipe" in greedy


def test_a_stopped_search_is_called_best_found_with_its_gap_rounded_up(read, closed_poll):
    stopped = {"optimal": False, "stopped": True, "gap": 0.01231}
    Result.objects.update(report={**closed_poll.result.report, **stopped})
    page = read(closed_poll)
    assert "best found" in page
    assert "1.24%" in page
    assert "optimal" not in page


def test_a_gap_that_holds_only_for_as_many_served_says_so(read, closed_poll):
    stopped = {"optimal": False, "stopped": True, "gap": 0.5, "served_gap": 2}
    Result.objects.update(report={**closed_poll.result.report, **stopped})
    page = read(closed_poll)
    assert "may give something to up to 2 more members" in page
    assert "No list that serves as many members" in page
    assert "No list beats" not in page


def test_impossible_shares_are_said(read, closed_poll):
    assert "No allowed list" not in read(closed_poll)
    Result.objects.update(report={**closed_poll.result.report, "shares_impossible": True})
    assert "No allowed list gives everyone what taking turns would" in read(closed_poll)


def test_one_swap_is_not_sold_as_a_feat_where_every_list_is_that_close(read, rated_poll):
    poll = poll_with({"Ana": [0, 0, 1], "Ben": [2, 2, 0]}, k=2, rule="popular")
    assert "any list would be this close" in read(poll)
    assert "any list would be this close" not in read(rated_poll)


def test_the_page_reads_the_stored_ratings_and_not_the_live_ones(read, closed_poll):
    before = read(closed_poll)
    Valuation.objects.update(value=1)
    assert read(closed_poll) == before
