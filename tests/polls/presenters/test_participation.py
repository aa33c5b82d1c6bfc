from fairvote.polls.operations import ItemDraft, add_members, revise_items, save_ratings
from fairvote.polls.policy import ORGANIZER, Viewer
from fairvote.polls.presenters.participation import participation, turnout
from tests.polls.helpers import member_named, poll_with, set_status


def test_the_turnout_agrees_with_the_roster():
    poll = poll_with({"Ana": [1, 2], "Ben": [3, None], "Cy": [0, 0]}, k=1)
    add_members(poll.group, ["Di"])
    assert (turnout(poll, ORGANIZER).done, turnout(poll, ORGANIZER).own) == (3, None)
    revise_items(poll, add=[ItemDraft("Late"), ItemDraft("Gone")])
    set_status(poll, Gone="withdrawn")
    save_ratings(poll, member_named(poll, "Ana"), {poll.goods.get(name="Late").pk: 0})
    roster = participation(poll, ORGANIZER)
    assert [progress.is_done for progress in roster] == [True, False, False, False]
    for progress in roster:
        counted = turnout(poll, Viewer(progress.member))
        assert (counted.done, counted.members, counted.own) == (1, 4, progress)
