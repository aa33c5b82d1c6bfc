import pytest
from django.core.exceptions import ValidationError

from fairvote.polls.operations import finish_ballot, read_ballot, replace_ballot, save_ratings
from fairvote.polls.policy import ORGANIZER
from fairvote.polls.presenters.participation import participation

pytestmark = pytest.mark.storage


def test_saving_changes_only_the_given_ratings(poll, ana, curry):
    save_ratings(poll, ana, {curry: 5, curry + 1: 0, curry + 2: 1})
    save_ratings(poll, ana, {curry: 2, curry + 2: None})
    assert read_ballot(poll, ana) == {curry: 2, curry + 1: 0}


def test_replacing_drops_the_ratings_not_given(poll, ana, curry):
    save_ratings(poll, ana, {curry: 5})
    replace_ballot(poll, ana, {curry + 1: 3})
    assert read_ballot(poll, ana) == {curry + 1: 3}


@pytest.mark.parametrize("value", [-1, 6])
def test_a_rating_off_the_scale_leaves_the_ballot_as_it_was(poll, ana, curry, value):
    save_ratings(poll, ana, {curry: 5})
    with pytest.raises(ValidationError, match="Rate “Dal” from 0 to 5"):
        replace_ballot(poll, ana, {curry + 1: value})
    assert read_ballot(poll, ana) == {curry: 5}


def test_an_item_of_another_poll_cannot_be_rated(poll, ana, rated_poll):
    with pytest.raises(ValidationError, match="no item"):
        save_ratings(poll, ana, {rated_poll.goods.first().pk: 1})


def test_participation_tells_finished_from_started_and_not_started(poll, ana, curry):
    finish_ballot(poll, ana, {curry: 5, curry + 1: 0})
    save_ratings(poll, poll.group.members.get(name="Ben"), {curry: 1})
    found = [
        (each.member.name, each.rated, each.is_done) for each in participation(poll, ORGANIZER)
    ]
    assert found == [("Ana", 2, True), ("Ben", 1, False), ("Cy", 0, False)]
