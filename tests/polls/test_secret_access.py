"""Every route must answer alike in two secret polls that differ only in who gave which ratings.

The routes are those of test_access.py, so a new one is tried here as soon as it is listed there.
"""

import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.core.management.color import no_style
from django.db import connection, transaction
from django.utils.http import urlencode

from fairvote.polls.models import Poll, Valuation
from fairvote.polls.operations import (
    ItemEdit,
    close_poll,
    delete_ratings,
    remove_member,
    replace_member_link,
    revise_items,
)
from tests.polls.helpers import account_for, member_named, next_round, set_status
from tests.polls.secret import rate, secret_poll
from tests.polls.test_access import EVERYONE, MEMBER, ORGANIZER, WHO_MAY, World

pytestmark = pytest.mark.slow

_ = None
OWN = [3, 4, 0, 1, _, 2]
OTHERS = [
    [5, 0, _, _, 1, _],
    [0, 5, 3, 2, 2, 1],
    [5, 1, 0, _, _, _],
    [0, 0, 0, _, 0, _],
    [5, 4, 1, 3, _, 0],
    [1, 0, 5, 4, _, _],
    [4, _, 2, 0, 1, _],
]
NAMES = ["Ana", "Ben", "Cy", "Dee", "Eli", "Flo", "Gus"]
# Tokens, device codes, the tokens of forms, and times.
BY_CHANCE = re.compile(
    r"[0-9a-f]{32}|:[0-9a-f]{16}:"
    r"|\b[2-9A-Z]{5}-[2-9A-Z]{5}\b|\b[a-zA-Z0-9]{64}\b|<svg.*?</svg>(?=</div></figure>)"
    r"|\d\d?:\d\d(:\d\d(\.\d+)?)?(?!\w\w)|\b\d{13}\b|(?<=\"seed\": )\d+"
)
# The admin site's lists take any field as a filter, unless they are told not to.
FILTERS = {
    "result": {"snapshot__members__0__ratings__0": 5},
    "member": {"valuations__lt": 6},
    "good": {"valuations__isnull": "True"},
}


def while_open(poll, rows):
    return poll


def closed(poll, rows):
    close_poll(poll)
    return poll


def with_items_probed(poll, rows):
    """Withdrawing, restoring and renaming items must not tell who has skipped them."""
    set_status(poll, A="withdrawn", B="withdrawn", C="withdrawn", F="withdrawn")
    set_status(poll, F="running")
    revise_items(poll, edit={poll.goods.get(name="E").pk: ItemEdit("Something else")})
    return poll


def in_a_second_round(poll, rows):
    second = next_round(poll, keep="all")
    Poll.objects.update(seed=1)
    rate(second, rows)
    return closed(second, rows)


def with_members_gone(poll, rows):
    set_status(poll, F="withdrawn")
    close_poll(poll)
    remove_member(member_named(poll, "Ana"), from_results=True)
    delete_ratings(member_named(poll, "Ben"))
    remove_member(member_named(poll, "Cy"))
    replace_member_link(member_named(poll, "Dee"))
    return poll


def with_a_season_and_members_gone(poll, rows):
    """Someone who missed the round has the others' mean, which must not move either."""
    delete_ratings(member_named(poll, "Me"))
    return next_round(with_members_gone(poll, rows), keep="all")


def carried_and_closed_early(poll, rows):
    second = next_round(poll, keep="all")
    Poll.objects.update(seed=1)
    remove_member(member_named(poll, "Ana"))
    rate(second, {"Me": OWN})
    return closed(second, rows)


def readable(response):
    content = b"".join(response) if response.streaming else response.content
    if content.startswith(b"PK"):
        files = ZipFile(BytesIO(content))
        content = b"".join(files.read(name) for name in files.namelist() if "docProps" not in name)
    return f"{response.status_code} {response.get('Location')} {content.decode(errors='replace')}"


def answers(others, stage, who, *, secret_ballots=True, **terms):
    """What `who` is told on every route. Each call starts from the same rows and ids."""
    rows, world, found = dict(zip(NAMES, others, strict=False)) | {"Me": OWN}, Twin(), {}
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)
    with transaction.atomic():
        poll = secret_poll(rows, secret_ballots=secret_ballots, **{"k": 1} | terms)
        owner = account_for(poll, "owner")
        User.objects.update(is_superuser=True)
        poll = Poll.objects.get(pk=stage(poll, rows).pk)
        Poll.objects.update(seed=1)
        me = member_named(poll, "Me")
        world.aim_at(poll, me, owner)
        Valuation.objects.exclude(member__group=poll.group).delete()
        world.parts["member_id"] = world.rows["member"] = member_named(poll, "Eli").pk
        links = [each.token for each in poll.group.members.all() if who != MEMBER or each != me]
        writes = secret_ballots and stage in (while_open, closed)
        for key, text in world.every_answer(who, writes=writes):
            assert not secret_ballots or not any(link in text for link in links), key
            found[key] = BY_CHANCE.sub("…", text)
        transaction.set_rollback(True)
    return found


class Twin(World):
    def __init__(self):
        pass

    def every_answer(self, who, *, writes):
        client = self.visitors[who][0]
        for route in (route for route, allowed in WHO_MAY.items() if who in allowed):
            # The admin site's address of a row only leads on to its form.
            if WHO_MAY[route] == EVERYONE or route.endswith(("logout/", "<object_id>/")):
                continue
            methods = ["post", "put", "patch", "delete"] if route.startswith("api/") else ["post"]
            with transaction.atomic():
                for method in "get", *(methods if writes else ()):
                    yield (method, route), readable(self.visit(who, method, route))
                transaction.set_rollback(True)
            client.cookies.pop("messages", None)
        if who == ORGANIZER:
            for model, query in FILTERS.items():
                address = f"/admin/polls/{model}/?{urlencode(query)}"
                yield ("get", address), readable(client.get(address))
            chosen = {"action": "export", "_selected_action": self.poll.pk}
            yield ("post", "export"), readable(client.post("/admin/polls/poll/", chosen))


def differences(stage, who, **options):
    one, other = (
        answers(rows, stage, who, **options) for rows in (OTHERS, OTHERS[1:] + OTHERS[:1])
    )
    assert len(one) > 25
    return {key: (one[key], other[key]) for key in one if one[key] != other[key]}


@pytest.mark.parametrize("who", [ORGANIZER, MEMBER])
@pytest.mark.parametrize(
    "stage",
    [
        while_open,
        with_items_probed,
        closed,
        in_a_second_round,
        with_members_gone,
        with_a_season_and_members_gone,
        carried_and_closed_early,
    ],
)
def test_no_route_tells_who_gave_which_ratings(stage, who):
    for key, (one, other) in differences(stage, who, rule="nash-ejr").items():
        assert one.split() == other.split(), key


def test_without_secret_ballots_the_same_comparison_finds_the_ratings():
    differing = {route for _method, route in differences(closed, ORGANIZER, secret_ballots=False)}
    assert differing >= {
        "organize/<token>/<poll_id>/result/",
        "organize/<token>/<poll_id>/ratings.xlsx",
        "api/v1/polls/<poll_id>/ballots/<member_id>/",
        "api/v1/group/export/",
        "admin/polls/valuation/",
    }
