"""A round's export recomputes alone, and a whole group's comes back with its season."""

import json

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from fairvote.polls import operations as do
from fairvote.polls.models import Group, RoundRecord
from tests.polls.club import fresh, month, next_month, standings
from tests.polls.exports import by_name, group_by_name
from tests.polls.helpers import group_url, member_named, text_of
from tests.polls.working import work

pytestmark = [pytest.mark.slow, pytest.mark.storage]


def restore(export):
    return do.restore_export(do.read_upload(json.dumps(export).encode(), "export.json"))


@pytest.fixture
def second():
    do.close_poll(poll := month(2))
    return poll


def solved(export, tmp_path, capsys, *flags):
    (file := tmp_path / "poll.json").write_text(json.dumps(export))
    call_command("solve", str(file), *flags)
    return capsys.readouterr()


def test_a_rounds_export_recomputes_without_the_other_rounds(second, tmp_path, capsys):
    export = do.export_poll(second)
    answer = json.loads(solved(export, tmp_path, capsys, "--json").out)
    assert (answer["selected"], answer["stored_result"]["outcome"]) == (["Poetry"], "matches")
    words = " ".join(solved(export, tmp_path, capsys).out.split())
    assert "Say Waited Ana 1 5 20% no 0.333 0" in words
    assert "Without the earlier rounds: + Thriller - Poetry" in words
    other = solved(export, tmp_path, capsys, "--json", "--rule", "auto")
    assert json.loads(other.out)["selected"] == ["Thriller"]
    assert "cannot count the earlier rounds" in other.err


def test_a_round_restores_alone_and_says_what_is_missing(second):
    export = do.export_poll(second)
    restored = restore(export)
    assert by_name(do.export_poll(restored.poll)) == by_name(export)
    assert "restore the whole group's file" in restored.notes[0]
    assert RoundRecord.objects.get(poll=restored.poll).picks == ["Poetry"]


def test_a_changed_standing_is_found_out(second):
    export = do.export_poll(second)
    for member in export["members"]:
        member["standing"]["loved"] = "0"
    with pytest.raises(ValidationError, match="does not match"):
        restore(export)


def test_a_long_solve_of_an_export_keeps_its_standing(second, settings):
    reading = do.read_upload(json.dumps(do.export_poll(second)).encode(), "poll.json")
    settings.QUICK_SECONDS = 0
    ticket = do.solve_reading(reading, {}, time_limit=10, extras={})
    work()
    assert do.collect(ticket.token)["stored_result"]["outcome"] == "matches"


@pytest.fixture
def eventful():
    """The open round of a group with two seasons, a leaver, a newcomer and deleted ratings."""
    third = month(3)
    do.start_season(third.group)
    fourth = next_month(third, away=["Ben"])
    do.rename_member(member_named(third, "Eli"), "Elias")
    do.close_poll(fourth)
    last = do.start_next_round(fourth, do.RoundDraft(title="Fifth", keep="all"))
    do.remove_member(member_named(third, "Ray"))
    do.add_members(third.group, ["Zoe"])
    do.delete_ratings(member_named(third, "Quin"), third)
    do.reopen_poll(third.previous)
    return fresh(last)


@pytest.mark.parametrize("seconds", [60, 0])
def test_a_whole_group_comes_back_as_it_was(eventful, settings, seconds):
    export = do.export_group(eventful.group)
    tokens = [eventful.group.organizer_token, *(m.token for m in eventful.group.members.all())]
    assert not any(token in json.dumps(export) for token in tokens)
    settings.QUICK_SECONDS = seconds
    last = restore(export).poll
    work()
    assert last.group_id != eventful.group_id
    assert group_by_name(do.export_group(fresh(last).group)) == group_by_name(
        do.export_group(eventful.group)
    )
    assert standings(last) == standings(eventful) != {}


def test_a_group_goes_out_and_in_through_the_pages_and_the_api(client, second):
    file = client.get(group_url("export-group", second))
    assert file["Content-Disposition"] == 'attachment; filename="dinners.json"'
    preview = client.post("/upload/", {"file": SimpleUploadedFile("a.json", file.content)})
    assert "This is a whole group, with 2 polls." in text_of(preview)
    form = {"file": SimpleUploadedFile("a.json", file.content), "create": "open"}
    assert "The group is restored." in text_of(client.post("/upload/", form, follow=True))
    headers = {"Authorization": f"Bearer {second.group.organizer_token}"}
    export = client.get("/api/v1/group/export/", headers=headers).json()
    made = client.post("/api/v1/polls/import/", export, content_type="application/json")
    assert (made.status_code, len(made.json()["members"])) == (201, 8)
    assert [group.records.count() for group in Group.objects.all()] == [2, 2, 2]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda g: g.update(version=2), "Upgrade fairvote"),
        (lambda g: g.pop("records"), "lacks the field records"),
        (lambda g: g.update(season_started_at="soon"), "season_started_at must be a time"),
        (lambda g: g["members"].pop(), "In polls.0.: members has the id"),
        (lambda g: g["members"][0].update(name="ben"), "twice"),
        (lambda g: g["polls"].reverse(), "which no earlier poll has"),
        (lambda g: g["polls"][1]["export"].pop("seed"), "In polls.1.: The export lacks"),
        (lambda g: g["polls"][0]["export"].update(title="x" * 201), r".0..title"),
        (lambda g: g["records"][0].update(poll=-1), "which polls lacks"),
        (lambda g: g["records"][0].update(season=2), "season must be at most 1"),
        (lambda g: g["records"][0]["loved"].update({"1": [1]}), "places from 0 to 0"),
        (lambda g: g["records"][0]["deleted"].update({"x": 1}), "records.0..deleted"),
        (lambda g: g["records"][0].update(picks=["a\0"]), "records"),
        (lambda g: g["polls"][1]["export"].update(rule="auto"), "cannot count any"),
    ],
)
def test_a_bad_group_is_refused_with_the_cause_and_nothing_is_made(second, spoil, message):
    spoil(export := do.export_group(second.group))
    with pytest.raises(ValidationError, match=message):
        restore(export)
    assert Group.objects.count() == 1
