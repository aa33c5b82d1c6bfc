import pytest
from django.core.management import call_command
from django.db import IntegrityError

from fairvote.polls.models import Good, Member, Poll, Result, Valuation

pytestmark = pytest.mark.storage

BROKEN_ROWS = {
    "same member name": lambda poll: Member.objects.create(group=poll.group, name="ANA"),
    "blank member name": lambda poll: Member.objects.create(group=poll.group, name=""),
    "same item name": lambda poll: Good.objects.create(poll=poll, name="curry"),
    "blank item name": lambda poll: Good.objects.create(poll=poll, name=""),
    "no picks": lambda poll: Poll.objects.update(k=0),
    "no scale": lambda poll: Poll.objects.update(max_rating=0),
    "ticks out of five": lambda poll: Poll.objects.update(ballot_style="ticks"),
    "unknown style": lambda poll: Poll.objects.update(ballot_style="dice"),
    "script link": lambda poll: Good.objects.update(link="javascript:go()"),
    "negative rating": lambda poll: Valuation.objects.update(value=-1),
    "huge rating": lambda poll: Valuation.objects.update(value=1001),
    "second rating": lambda poll: Valuation.objects.create(
        member=Member.objects.first(), good=Good.objects.first(), value=1
    ),
}


@pytest.mark.parametrize("write", BROKEN_ROWS.values(), ids=BROKEN_ROWS)
def test_the_database_refuses(rated_poll, write):
    with pytest.raises(IntegrityError):
        write(rated_poll)


def test_deleting_a_group_leaves_nothing_behind(closed_poll):
    closed_poll.group.delete()
    assert not any(model.objects.exists() for model in (Poll, Member, Good, Valuation, Result))


def test_migrations_match_the_models(capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes" in capsys.readouterr().out
