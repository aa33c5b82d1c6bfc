from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command
from django.db.models import F
from django.utils import timezone

from fairvote.polls import operations
from fairvote.polls.models import Group, Member, Poll, Valuation
from fairvote.polls.operations import create_example, duplicate_poll, pruning

pytestmark = pytest.mark.storage


def days_pass(days):
    ago = timedelta(days)
    Group.objects.update(created_at=F("created_at") - ago)
    Poll.objects.update(
        **{field: F(field) - ago for field in ("created_at", "changed_at", "deadline")}
    )


def prune(*flags):
    output = StringIO()
    call_command("prune", *flags, stdout=output)
    return output.getvalue()


def keep_in_account(poll, **fields):
    poll.group.organizers.add(User.objects.create(username="olga", **fields))


def test_only_examples_untouched_for_a_day_go(poll):
    tried, rated_since = create_example(), create_example()
    operations.add_members(tried.group, ["A visitor"])
    operations.close_poll(tried)
    days_pass(1.1)
    operations.finish_ballot(rated_since, rated_since.group.members.first(), {})
    new = create_example()
    assert "Deleted 1 example poll." in prune()
    assert set(Poll.objects.all()) == {poll, rated_since, new}
    assert not Member.objects.filter(group=tried.group_id).exists()


@pytest.mark.parametrize(
    "use",
    [
        keep_in_account,
        duplicate_poll,
        lambda poll: (duplicate_poll(poll), operations.delete_poll(poll)),
        lambda poll: operations.add_members(poll.group, ["Dee", "Eli"]),
        lambda poll: Poll.objects.update(deadline=timezone.now() + timedelta(9)),
    ],
    ids=["account", "second poll", "only a later poll", "real members", "deadline"],
)
def test_an_example_in_real_use_stays(use):
    example = create_example()
    days_pass(1)
    use(example)
    days_pass(5)
    assert "Deleted 0 example polls." in prune()
    assert Group.objects.exists()


@pytest.mark.slow
def test_the_example_club_goes_unless_it_has_had_another_round():
    operations.create_example_club()
    used = duplicate_poll(operations.create_example_club())
    days_pass(2)
    prune()
    assert Group.objects.get() == used.group


def test_an_idle_group_goes_only_when_asked(closed_poll):
    duplicate_poll(closed_poll)
    days_pass(31)
    prune()
    prune("--older-than", "32")
    assert Poll.objects.count() == 2
    assert "Deleted 2 polls in 1 group idle for 30 days." in prune("--older-than", "30")
    assert (Group.objects.count(), Valuation.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    "sign",
    [
        lambda poll: operations.finish_ballot(poll, poll.group.members.first(), {}),
        operations.close_poll,
        duplicate_poll,
        lambda poll: Poll.objects.update(deadline=timezone.now() - timedelta(2)),
        lambda poll: keep_in_account(poll, last_login=timezone.now()),
    ],
    ids=["rating", "close", "another poll", "deadline", "login"],
)
def test_any_sign_of_life_keeps_an_old_poll(rated_poll, sign):
    days_pass(400)
    sign(rated_poll)
    prune("--older-than", "30")
    assert Poll.objects.filter(pk=rated_poll.pk).exists()


def test_a_group_that_wakes_during_the_pruning_stays(monkeypatch):
    _first, second = create_example(), create_example()
    days_pass(2)

    def delete_and_wake(group):
        operations.delete_group(group)
        Poll.objects.update(changed_at=timezone.now())

    monkeypatch.setattr(pruning, "delete_group", delete_and_wake)
    assert pruning.prune(pruning.abandoned_examples(timezone.now()).order_by("pk")) == (1, 1)
    assert Poll.objects.get() == second


def test_a_dry_run_says_what_a_real_one_does(poll):
    create_example()
    days_pass(40)
    for key, days in ("expired", -1), ("current", 1):
        Session.objects.create(session_key=key, expire_date=timezone.now() + timedelta(days))
    told = ["1 example poll.", "1 poll in 1 group idle for 30 days.", "1 expired session."]
    lines = prune("--older-than", "30", "--dry-run").splitlines()
    assert lines.pop(2) == "  'Dinners'"
    assert lines == [f"Would delete {each}" for each in told]
    assert (Poll.objects.count(), Session.objects.count()) == (2, 2)
    assert prune("--older-than", "30").splitlines() == [f"Deleted {each}" for each in told]
    assert (Poll.objects.count(), Session.objects.get().pk) == (0, "current")


@pytest.mark.parametrize("days", ["0", "-3", "9" * 20])
def test_an_impossible_age_is_refused(poll, days):
    with pytest.raises(CommandError, match="--older-than must be"):
        prune(f"--older-than={days}")
    assert Poll.objects.exists()
