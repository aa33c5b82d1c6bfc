"""Read and check a whole group's export, which ../group.schema.json defines."""

import re
from dataclasses import replace

from allocation.errors import InputError
from allocation.formats.common.names import shown
from allocation.formats.common.types import Context, Format, Note, Reading
from allocation.formats.export.json_checks import (
    Export,
    check_joins,
    check_schema,
    check_time,
    check_version,
    load_schema,
    parse,
)
from allocation.formats.export.poll_to_instance import check_distinct
from allocation.formats.export.read import read_poll
from allocation.messages import gettext_noop, message

GROUP_FORMAT = "fairvote-group"
GROUP_VERSION = 1


def read_group(text: str, context: Context) -> Reading:
    """Check every poll, and give the ratings and settings of the newest."""
    group = parse(text)
    check_version(
        group,
        GROUP_FORMAT,
        GROUP_VERSION,
        gettext_noop("The JSON is not a group's export: it lacks %(field)s."),
    )
    check_schema(group, load_schema("group"))
    for field in group.keys() & {"season_started_at", "next_round_at"}:
        check_time(group, field)
    for part in "id", "name":
        check_distinct((member[part] for member in group["members"]), f"members has the {part}")
    check_joins(group["members"])
    _check_links(group)
    members = {member["id"] for member in group["members"]}
    for number, entry in enumerate(group["polls"]):
        try:
            newest = read_poll(entry["export"], context)
            _check_members(entry["export"], members)
        except InputError as error:
            raise InputError(f"In polls[{number}]: {error}") from None
    for number, record in enumerate(group["records"]):
        _check_record(record, group["season"], f"records[{number}]")
    note = Note(message("This file holds a whole group. These are the ratings of its newest poll."))
    return replace(newest, group=group, notes=(*newest.notes, note))


def _check_links(group: Export) -> None:
    polls, earlier = group["polls"], {None}
    check_distinct((poll["id"] for poll in polls), "polls has the id")
    check_distinct(
        (p["previous"] for p in polls if p["previous"] is not None), "previous has the id"
    )
    for poll in polls:
        if poll["previous"] not in earlier:
            raise InputError(
                f"previous has the id {shown(poll['previous'])}, which no earlier poll has."
            )
        earlier.add(poll["id"])
    check_distinct(recorded := [each["poll"] for each in group["records"]], "records has the poll")
    if unknown := set(recorded) - earlier:
        raise InputError(f"records has the poll {shown(min(unknown))}, which polls lacks.")


def _check_members(poll: Export, members: set[int]) -> None:
    for member in poll["members"]:
        if member["id"] not in members and not (member.get("removed") and poll["closed_at"]):
            raise InputError(f"members has the id {member['id']}, which the group lacks.")


def _check_record(record: Export, season: int, place: str) -> None:
    picks = len(record["picks"])
    if record["season"] > season:
        raise InputError(f"{place}.season must be at most {season}, the group's season.")
    for places in record["loved"].values():
        if len(set(places)) < len(places) or max(places, default=0) >= picks:
            raise InputError(f"{place}.loved must hold different places from 0 to {picks - 1}.")
    if max(record["deleted"].values(), default=0) > picks:
        raise InputError(f"{place}.deleted must hold counts of at most {picks}, its picks.")


GROUP_EXPORT = Format(
    name="group-export",
    label=message("a group that was downloaded as JSON"),
    noun="a group's export",
    extensions=(),
    options={"encoding"},
    takes=str,
    recognizes=re.compile(rf'(?s)\{{.*"format"\s*:\s*"{GROUP_FORMAT}"').match,
    read=read_group,
)
