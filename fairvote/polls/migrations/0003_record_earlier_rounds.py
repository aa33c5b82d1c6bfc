"""Give the rounds of release 0.1.0 their records, so that a group can start to count them."""

from typing import Any

from django.db import migrations


def record_rounds(apps: Any, schema_editor: Any) -> None:
    Result, Seat = apps.get_model("polls", "Result"), apps.get_model("polls", "Seat")
    solved = Result.objects.filter(summary__isnull=False, poll__k__isnull=False)
    # A poll has the place of its first result, and the picks of its last.
    last: dict[int, int] = {}
    for poll, result in solved.order_by("created_at", "pk").values_list("poll", "pk"):
        last[poll] = max(result, last.get(poll, 0))
    for pk in last.values():
        result = Result.objects.select_related("poll").defer("report").get(pk=pk)
        picks = result.summary["picks"]
        loved = _loved(result.snapshot, picks)
        seats = Seat.objects.filter(poll=result.poll, carried_over=True)
        carried = loved.keys() & seats.values_list("member", flat=True)
        away = carried if 2 * len(carried) < len(loved) else set()
        if picks:
            apps.get_model("polls", "RoundRecord").objects.create(
                group_id=result.poll.group_id,
                poll=result.poll,
                season=1,
                picks=picks,
                loved={str(m): own for m, own in loved.items() if own or m not in away},
            )


def _loved(snapshot: dict[str, Any], picks: list[str]) -> dict[int, list[int]]:
    items, vetoed, loved = snapshot["items"], set(snapshot["exclude"]), {}
    columns = {item["name"]: column for column, item in enumerate(items)}
    allowed = [column for column, item in enumerate(items) if item["id"] not in vetoed]
    for member in snapshot["members"]:
        if any(ratings := [rating or 0 for rating in member["ratings"]]):
            least = max(1, 4 * max(ratings[column] for column in allowed))
            places = (i for i, name in enumerate(picks) if 5 * ratings[columns[name]] >= least)
            loved[member["id"]] = list(places)
    return loved


class Migration(migrations.Migration):
    dependencies = (("polls", "0002_seasons"),)

    operations = (migrations.RunPython(record_rounds, migrations.RunPython.noop),)
