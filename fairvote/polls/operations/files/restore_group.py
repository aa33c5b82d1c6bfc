"""Restoring a whole group from its export, with every round and with new tokens."""

from datetime import datetime

from django.core.exceptions import ValidationError

from allocation.formats import Reading
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.limits import MAX_FILE_MEMBERS, MAX_POLLS, list_too_long
from fairvote.polls.models import Poll, RoundRecord
from fairvote.polls.operations.hidden_groups import giving_way, hidden_group
from fairvote.polls.seasons import recount
from fairvote.polls.validation import check, name_problems

from .export_checks import Entry, rhythm_problems, time_problems
from .restore import (
    Ids,
    Jobs,
    Restored,
    VettedPoll,
    create_members,
    ids_for_the_departed,
    people_in,
    published,
    ratings_in,
    stage_poll,
    store_poll,
    time_to_vet,
    vet_poll,
)


def restore_export(reading: Reading) -> Restored:
    """Restore a poll's export or a group's. For a group, the answer holds its newest poll."""
    return published(stage_export(reading, Effort()))


def stage_export(reading: Reading, effort: Effort) -> Restored:
    """As `stage_poll`, for a poll's export or a group's."""
    export = reading.group
    if export is None:
        return stage_poll(reading, effort)
    _check(export)
    vetted = _vet_polls(reading, export, effort)
    people = {
        int(member) for each in export["records"] for member in each["loved"] | each["deleted"]
    }
    people = people.union(*map(people_in, vetted))
    count = effort.counter("storing", ratings_in(each.export for each in vetted))
    jobs: Jobs = []
    with hidden_group(**_group_fields(export)) as group:
        members = create_members(group, export["members"])
        departed = ids_for_the_departed(group, people - members.keys())
        polls: dict[int, Poll] = {}
        for entry, each in zip(export["polls"], vetted, strict=True):
            poll, own = store_poll(group, each, members, departed, count)
            polls[entry["id"]] = poll
            jobs += own
            poll.previous = polls.get(entry["previous"])
            poll.save(update_fields=["previous"])
        ids = members | departed
        for record in export["records"]:
            with giving_way():
                _record(record, polls[record["poll"]], ids).save()
        recount(group)
    return Restored(poll, list(dict.fromkeys(note for each in vetted for note in each.notes)), jobs)


def _check(export: Entry) -> None:
    for field, limit in ("members", MAX_FILE_MEMBERS), ("polls", MAX_POLLS):
        if len(export[field]) > limit:
            raise ValidationError({field: list_too_long(len(export[field]), limit)})
    check(
        name=name_problems([export["name"]]),
        members=name_problems([member["name"] for member in export["members"]]),
        season_started_at=time_problems(export["season_started_at"]),
        rhythm=rhythm_problems(export.get("rhythm")),
        next_round_at=time_problems(export.get("next_round_at")),
        records=(problem for each in export["records"] for problem in name_problems(each["picks"])),
    )


def _vet_polls(reading: Reading, export: Entry, effort: Effort) -> list[VettedPoll]:
    """Check the newest polls first, since the time may not be enough to prove every result."""
    deadline, vetted = time_to_vet(), []
    count = effort.counter("checking", len(export["polls"]))
    for number, entry in reversed(list(enumerate(export["polls"]))):
        try:
            vetted.append(vet_poll(reading, entry["export"], deadline))
        except ValidationError as error:
            found = error.message_dict.items()
            problems = [f"[{number}].{field}: {each}" for field, some in found for each in some]
            raise ValidationError({"polls": problems}) from None
        count(1)
    return vetted[::-1]


def _group_fields(export: Entry) -> Entry:
    names = ["name", "by_invitation", "carry_over", "season", "season_started_at"]
    names += ["rhythm", "round_days", "next_round_at"] if export.get("rhythm") else []
    fields = {name: export[name] for name in names if export.get(name) is not None}
    times = {name: datetime.fromisoformat(fields[name]) for name in fields if name.endswith("_at")}
    is_secret = any(each["export"].get("secret_ballots") for each in export["polls"])
    return fields | times | {"secret_ballots": is_secret}


def _record(entry: Entry, poll: Poll, ids: Ids) -> RoundRecord:
    by_member = {
        field: {str(ids[int(member)]): value for member, value in entry[field].items()}
        for field in ("loved", "deleted")
    }
    return RoundRecord(
        group=poll.group, poll=poll, season=entry["season"], picks=entry["picks"], **by_member
    )
