"""Who may see what, and that nothing but the policy decides it."""

import re
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied

from fairvote.polls import policy
from fairvote.polls.models import Group, Member, Poll
from fairvote.polls.operations import new_device_code, read_result
from fairvote.polls.policy import ORGANIZER, Viewer
from fairvote.polls.presenters.participation import participation
from fairvote.polls.presenters.result import Outcome

ROOT = Path(__file__).parents[2]
VIEWERS = {"organizer": ORGANIZER, "member": Viewer(Member(pk=1)), "outsider": Viewer()}
ALL, INSIDERS = set(VIEWERS), {"organizer", "member"}
PUBLIC, SECRET, SHARED_OUT = {"ratings_public": True}, {"secret_ballots": True}, {"kind": "private"}


def among(others):
    return lambda viewer, poll: policy.sees_comparisons(viewer, poll, others)


def ratings_of(member_id):
    return lambda viewer, poll: policy.sees_ratings_of(viewer, poll, member_id)


@pytest.mark.parametrize(
    ("question", "settings", "allowed"),
    [
        (policy.sees_ratings, {}, {"organizer"}),
        (policy.sees_ratings, PUBLIC, INSIDERS),
        (policy.sees_ratings, SECRET, set()),
        (ratings_of(1), SECRET, {"member"}),
        (ratings_of(2), {}, {"organizer"}),
        (policy.sees_picks, SECRET, ALL),
        (policy.sees_picks, SHARED_OUT | PUBLIC, INSIDERS),
        (policy.sees_picks, {"group": Group(by_invitation=True)}, INSIDERS),
        (policy.sees_other_picks, SECRET, INSIDERS),
        (policy.sees_other_picks, SHARED_OUT, {"organizer"}),
        (policy.sees_search, {}, INSIDERS),
        (policy.sees_search, SHARED_OUT, {"organizer"}),
        (policy.sees_search, SECRET, set()),
        (policy.sees_counts, PUBLIC, INSIDERS),
        (policy.sees_counts, SECRET, set()),
        (policy.sees_why_not, SECRET, set()),
        (among(0), {}, INSIDERS),
        (among(4), {}, {"organizer"}),
        (among(4), PUBLIC, INSIDERS),
        (among(5), {}, INSIDERS),
        (among(500), SECRET, set()),
    ],
)
def test_who_may_see_what(question, settings, allowed):
    poll = Poll(**{"group": Group()} | settings)
    assert {role for role, viewer in VIEWERS.items() if question(viewer, poll)} == allowed


def test_a_viewer_who_is_nobody_in_particular_gets_the_least(closed_poll):
    nobody, member = Viewer(), closed_poll.group.members.first()
    assert not policy.visible_polls(nobody, closed_poll.group)
    assert policy.token_to_send(nobody, member) is None
    assert participation(closed_poll, nobody) == []
    with pytest.raises(PermissionDenied):
        Outcome(closed_poll, read_result(closed_poll), nobody)
    with pytest.raises(PermissionDenied):
        new_device_code(closed_poll.group, nobody)


def test_a_members_outcome_holds_no_card_but_their_own(closed_poll):
    member = closed_poll.group.members.last()
    outcome = Outcome(closed_poll, read_result(closed_poll), Viewer(member))
    assert [(card.name, card.shares["name"]) for card in outcome.cards] == [(member.name,) * 2]


def test_outside_the_policy_only_forms_name_the_privacy_settings():
    folders = ("presenters", "sentences", "templatetags", "pages", "api/views", "admin", "mail")
    files = [path for each in folders for path in (ROOT / "fairvote/polls" / each).glob("*.py")]
    naming = {
        path.relative_to(ROOT).as_posix()
        for path in [*files, *(ROOT / "templates").rglob("*.html")]
        if re.search("secret_ballots|ratings_public", path.read_text("utf-8"))
    }
    assert naming == {
        "fairvote/polls/admin/polls.py",
        "fairvote/polls/api/views/files.py",
        "templates/polls/manage/next_round.html",
        "templates/polls/manage/privacy.html",
        "templates/polls/parts/privacy_choices.html",
        "templates/polls/upload/preview.html",
    }
