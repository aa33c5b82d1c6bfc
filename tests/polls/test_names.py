"""Names that look alike or blank, and who came in by the group's link."""

import json
from datetime import UTC, datetime

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from allocation import InputError
from allocation.formats import read
from allocation.formats.common.names import name_key, original_key
from fairvote.polls import operations as do
from fairvote.polls.models import Member
from fairvote.polls.operations.files.restore_group import restore_export
from fairvote.tokens import new_token
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    next_round,
    poll_with,
    set_status,
    text_of,
)

pytestmark = pytest.mark.storage

UNSEEN = pytest.mark.parametrize(
    "mark",
    "\ufe0f\u3164\u2800\uffa0\u115f\u1160\u034f\u17b4\u180b\u200b\u2060\xad"
    "\U000e0100\U000e0041\U0001d159",
    ids=ascii,
)
EXPORTS = pytest.mark.parametrize("export", [do.export_poll, lambda p: do.export_group(p.group)])


def restored(export):
    return restore_export(read(json.dumps(export).encode())).poll


def flag(region):
    return "\U0001f3f4" + "".join(chr(0xE0000 + ord(c)) for c in region) + "\U000e007f"


@UNSEEN
@pytest.mark.slow
def test_nobody_joins_as_a_twin_or_a_blank(client, poll, mark):
    for name in f"Ana{mark}", f"{mark}ana", mark, mark * 2:
        page = client.post(poll.share_url, {"name": name, "attempt": new_token()})
        body = {"name": name, "token": poll.group.join_token}
        answer = client.post("/api/v1/join/", body, "application/json")
        assert (page.status_code, answer.status_code) == (422, 400)
    assert poll.group.members.count() == 3


@pytest.mark.parametrize("mark", "\ufe0f\u3164\u2800", ids=ascii)
def test_nor_does_the_organizer_give_such_a_name(poll, curry, mark):
    ben = member_named(poll, "Ben")
    attempts = [
        lambda name: do.add_members(poll.group, [name("Ana")]),
        lambda name: do.rename_member(ben, name("Ana")),
        lambda name: do.revise_items(poll, add=[do.ItemDraft(name("Curry"))]),
        lambda name: do.revise_items(poll, edit={curry: do.ItemEdit(name("Pizza"))}),
        lambda name: poll_with({"Ana": [1], name("Ana"): [1]}, k=1),
        lambda name: poll_with({"Ana": [1, 1]}, k=1, items=["A", name("A")]),
    ]
    for attempt in attempts:
        with pytest.raises(ValidationError, match=r"already|twice"):
            attempt(lambda name: name + mark)
        with pytest.raises(ValidationError, match="blank"):
            attempt(lambda name: mark)
    for blank in (
        lambda: do.change_settings(poll, title=mark),
        lambda: do.change_group(poll.group, name=mark, by_invitation=False),
        lambda: poll_with({"Ana": [1]}, k=None, items=[do.ItemDraft("Yes", question=mark)]),
    ):
        with pytest.raises(ValidationError, match="blank"):
            blank()


@UNSEEN
def test_a_file_treats_them_as_it_treats_a_repeat_and_an_empty_cell(mark):
    def outcome(name):
        try:
            reading = read(f"Name,A,B\nWren,1,2\n{name},2,1\nZoe,0,1\n".encode())
        except InputError as error:
            return type(error)
        return [name_key(member) for member in reading.ratings.members]

    assert outcome(f"Wren{mark}") == outcome("wren") != ["wren", "wren", "zoe"]
    assert outcome(mark) == outcome("")


def test_what_looks_different_stays_different():
    names = ["⠁⠃", "⠁\u2800⠃", "한", "하", "❤\ufe0f", *map(flag, ["gbeng", "gbsct"]), flag("x")]
    poll = poll_with(dict.fromkeys(names, (1,)), k=1)
    assert [member.name for member in restored(do.export_poll(poll)).group.members.all()] == names
    assert name_key(flag("x")) == name_key(flag("y"))


def test_the_key_of_join_tokens_is_as_it_was_released():
    assert original_key(" WRE\u200bN\ufe0f  \u2800İ") == "wren\ufe0f \u2800i"


@EXPORTS
def test_a_group_that_already_holds_such_names_works_and_restores(export):
    poll = poll_with({"Ana": [1, 2, 3], "Ben": [3, 2, 1], "Cy": [1, 1, 2]}, k=1)
    for rows, twin, blank in (poll.group.members, "Ben", "Cy"), (poll.goods, "B", "C"):
        rows.filter(name=twin).update(name=f"{rows.first().name}\ufe0f")
        rows.filter(name=blank).update(name="\u2800")
    set_status(poll, **{"A": "pinned", "A\ufe0f": "vetoed", "\u2800": "vetoed"})
    twin = member_named(poll, "Ana\ufe0f")
    do.rename_member(twin, twin.name)
    do.join_group(poll.group, "Dee", attempt=new_token())
    next_round(poll, keep="all")
    back = restored(export(poll))
    assert [each.name for each in back.group.members.all()] == ["Ana", twin.name, "\u2800", "Dee"]
    assert [each.name for each in back.goods.all()] == ["A", "A\ufe0f", "\u2800"]


def test_twin_categories_that_were_stored_stay_apart():
    items = [do.ItemDraft(name, categories=[name]) for name in "AB"]
    quotas = [{"category": name, "at_least": 0, "at_most": 1} for name in "AB"]
    poll = poll_with({"Ana": [1, 2]}, k=1, items=items, quotas=quotas)
    poll.goods.filter(name="B").update(categories=["A\ufe0f"])
    poll.quotas[1]["category"] = "A\ufe0f"
    poll.save(update_fields=["quotas"])
    do.revise_items(poll, k=2)
    assert [quota["category"] for quota in poll.quotas] == ["A", "A\ufe0f"]


def test_the_organizer_sees_who_joined_by_link_and_when(client, poll):
    before = timezone.now()
    client.post(poll.share_url, {"name": "Wren", "attempt": new_token()})
    client.post(
        "/api/v1/join/", {"name": "Zoe", "token": poll.group.join_token}, "application/json"
    )
    joined = Member.objects.filter(joined_at__gte=before)
    assert [member.name for member in joined] == ["Wren", "Zoe"]
    joined.update(joined_at=datetime(2026, 3, 2, 18, 5, tzinfo=UTC))
    when = "Joined by link on Monday 2 March 2026, 18:05 (UTC)"
    assert text_of(client.get(group_url("members", poll))).count(when) == 2
    assert when in text_of(client.get(group_url("member", poll, member_named(poll, "Zoe").pk)))
    assert text_of(client.get(poll.organizer_url)).count("Joined by link") == 2
    headers = {"Authorization": f"Bearer {poll.group.organizer_token}"}
    listed = client.get("/api/v1/group/members/", headers=headers).json()["results"]
    assert [each["joined_at"] for each in listed] == [None] * 3 + ["2026-03-02T18:05:00Z"] * 2
    owner = account_for(poll, "owner")
    for url in "/admin/polls/member/", f"/admin/polls/group/{poll.group_id}/change/":
        assert text_of(owner.get(url)).count("March 2, 2026") == 2


@EXPORTS
def test_that_survives_export_and_restore(poll, export):
    wren = do.join_group(poll.group, "Wren", attempt=new_token())
    times = restored(export(poll)).group.members.values_list("joined_at", flat=True)
    assert list(times) == [None, None, None, wren.joined_at]


@EXPORTS
@pytest.mark.parametrize("time", ["0001-01-01T00:00:00+05:00", "2026-13-01T00:00:00Z", "x", 5])
def test_an_export_with_an_odd_time_of_joining_is_refused(poll, export, time):
    file = export(poll)
    file["members"][0]["joined_at"] = time
    with pytest.raises(InputError, match="joined_at"):
        restored(file)
