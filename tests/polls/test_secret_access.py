"""Every route must answer alike in two secret polls that differ only in who gave which ratings.

The routes are those of test_access.py, so a new one is tried here as soon as it is listed there.
"""

import random
import re
from contextlib import contextmanager
from datetime import datetime
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.core.management.color import no_style
from django.db import connection, transaction
from django.test import Client
from django.utils import timezone
from django.utils.http import urlencode

from allocation.rules import RULES
from fairvote.polls.models import Poll, Valuation
from fairvote.polls.operations import (
    ItemEdit,
    close_poll,
    delete_ratings,
    finish_ballot,
    remove_member,
    replace_member_link,
    revise_items,
    save_ratings,
    set_deadline,
)
from tests.polls.helpers import account_for, member_named, next_round, set_status
from tests.polls.secret import rate, secret_poll
from tests.polls.test_access import EVERYONE, MEMBER, ORGANIZER, WHO_MAY, World

pytestmark = pytest.mark.slow

_ = None
OWN = [3, 4, 0, 1, _, 2]
# The first rates only the winner, so nothing of theirs is carried on, and one rates nothing.
OTHERS = [
    [5, _, _, _, _, _],
    [0, 5, 3, 2, 2, 1],
    [5, 1, 0, _, _, _],
    [0, 0, 0, _, 0, _],
    [_, _, _, _, _, _],
    [5, 4, 1, 3, _, 0],
    [1, 0, 5, 4, _, _],
    [4, _, 2, 0, 1, _],
]
NAMES = ["Ana", "Ben", "Cy", "Dee", "Eli", "Flo", "Gus", "Hal"]
# Tokens, device codes, the tokens of forms, and times.
BY_CHANCE = re.compile(
    r"[0-9a-f]{32}|:[0-9a-f]{16}:"
    r"|\b[2-9A-Z]{5}-[2-9A-Z]{5}\b|\b[a-zA-Z0-9]{64}\b|<svg.*?</svg>(?=</div></figure>)"
    r"|\d\d?:\d\d(:\d\d(\.\d+)?)?(?!\w\w)|\b\d{13}\b|T\d{6}Z|(?<=\"seed\": )\d+"
)
# Accounts, blank forms and confirmations. The two stages that try every write also read these.
SAME_AT_EVERY_STAGE = re.compile(
    r"^account/|organizers/|-link/$|second-device/"
    r"|^admin/(.*(add|history|delete)/|jsi18n|password|autocomplete|<app_label>)"
)
# The admin site's lists take any field as a filter, unless they are told not to.
FILTERS = {
    "result": {"snapshot__members__0__ratings__0": 5},
    "member": {"valuations__lt": 6},
    "good": {"valuations__isnull": "True"},
}


def while_open(poll, rows):
    """With a deadline, and with one save for each rating that a member has given."""
    set_deadline(poll, datetime(timezone.now().year + 2, 1, 1), "UTC")
    for rating in Valuation.objects.filter(member__name="Ana"):
        save_ratings(poll, rating.member, {rating.good_id: rating.value})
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


def carried_on(poll, rows):
    """Only the ratings of the items that are left are carried, and a member may have none."""
    set_status(poll, F="withdrawn")
    second = next_round(poll)
    Poll.objects.update(seed=1)
    save_ratings(second, member_named(poll, "Ana"), {})
    finish_ballot(second, member_named(poll, "Ben"), {})
    return second


def carried_on_and_erased(poll, rows):
    second = carried_on(poll, rows)
    for member in second.group.members.all():
        finish_ballot(second, member, {})
    close_poll(second)
    remove_member(member_named(poll, "Ana"), from_results=True)
    return second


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


@contextmanager
def staged(others, stage, **terms):
    """A poll at this stage. Each call starts from the same rows and ids, and leaves nothing."""
    rows = dict(zip(NAMES, others, strict=False)) | {"Me": OWN}
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)
    with transaction.atomic():
        poll = stage(secret_poll(rows, **{"k": 1} | terms), rows)
        Poll.objects.update(seed=1)
        yield Poll.objects.get(pk=poll.pk)
        transaction.set_rollback(True)


def answers(others, stage, *, viewers, secret_ballots=True, **terms):
    """What each of the `viewers`, and whoever holds the group's links, is told on every route."""
    with staged(others, stage, secret_ballots=secret_ballots, **terms) as poll:
        world, me, found = Twin(), member_named(poll, "Me"), seen_from_outside(poll)
        world.aim_at(poll, me, account_for(poll, "owner"))
        User.objects.filter(username="owner").update(is_superuser=True)
        Poll.objects.update(seed=1)
        Valuation.objects.exclude(member__group=poll.group).delete()
        world.parts["member_id"] = world.rows["member"] = member_named(poll, "Eli").pk
        writes = secret_ballots and stage in (while_open, closed)
        for who in viewers:
            links = [each.token for each in poll.group.members.all() if who != MEMBER or each != me]
            for key, text in world.every_answer(who, writes=writes):
                assert not secret_ballots or not any(link in text for link in links), key
                found[who, *key] = text
    return {key: BY_CHANCE.sub("…", text).split() for key, text in found.items()}


def seen_from_outside(poll):
    pages = {"join": poll.share_url, "calendar": poll.group.calendar_url}
    return {("outsider", "get", name): readable(Client().get(url)) for name, url in pages.items()}


class Twin(World):
    def __init__(self):
        pass

    def every_answer(self, who, *, writes):
        client = self.visitors[who][0]
        for route in (route for route, allowed in WHO_MAY.items() if who in allowed):
            # The admin site's address of a row only leads on to its form.
            if WHO_MAY[route] == EVERYONE or route.endswith(("logout/", "<object_id>/")):
                continue
            if not writes and SAME_AT_EVERY_STAGE.search(route):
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


def differences(stage, **options):
    """The routes whose answers change when every ballot but one moves on to the next member."""
    one, other = (answers(rows, stage, **options) for rows in (OTHERS, OTHERS[1:] + OTHERS[:1]))
    assert len(one) > 25
    return {key: (one[key], other[key]) for key in one if one[key] != other[key]}


@pytest.mark.parametrize(
    "stage",
    [
        while_open,
        with_items_probed,
        closed,
        carried_on,
        carried_on_and_erased,
        in_a_second_round,
        with_members_gone,
        with_a_season_and_members_gone,
        carried_and_closed_early,
    ],
)
def test_no_route_tells_who_gave_which_ratings(stage):
    found = differences(stage, viewers=[ORGANIZER, MEMBER], rule="nash-ejr")
    for key, (one, other) in found.items():
        assert one == other, key


def test_without_secret_ballots_the_same_comparison_finds_the_ratings():
    found = differences(closed, viewers=[ORGANIZER], secret_ballots=False)
    assert {route for _who, _method, route in found} >= {
        "organize/<token>/<poll_id>/result/",
        "organize/<token>/<poll_id>/ratings.xlsx",
        "api/v1/polls/<poll_id>/ballots/<member_id>/",
        "api/v1/group/export/",
        "admin/polls/valuation/",
    }


def two_rounds(others, **terms):
    """What the organizer and an outsider read of a round and the next, both open and closed."""
    found = []

    def read(poll):
        client = Client(headers={"Authorization": f"Bearer {poll.group.organizer_token}"})
        api = [f"/api/v1/polls/{poll.pk}/{end}/" for end in ("ballots", "result", "export")]
        pages = [readable(client.get(url)) for url in (poll.organizer_url, *api)]
        found.extend(
            BY_CHANCE.sub("…", text) for text in (*pages, *seen_from_outside(poll).values())
        )

    with staged(others, closed, **terms) as poll:
        read(poll)
        second = next_round(poll)
        Poll.objects.update(seed=1)
        read(second)
        for member in second.group.members.all():
            finish_ballot(second, member, {})
        close_poll(second)
        read(second)
    return found


@pytest.mark.parametrize("rule", RULES)
def test_swapping_two_random_ballots_changes_nothing_in_that_round_or_the_next(rule):
    draw = random.Random(rule)
    rows = [draw.choices([_, _, _, 0, 4, 5], k=len(OWN)) for _member in range(draw.randint(2, 8))]
    swapped, k = [rows[-1], *rows[1:-1], rows[0]], draw.randint(1, 3)
    assert rows != swapped
    assert two_rounds(rows, rule=rule, k=k) == two_rounds(swapped, rule=rule, k=k)
