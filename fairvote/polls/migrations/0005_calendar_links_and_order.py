"""Give each earlier group a calendar link of its own, and keep earlier ballots in their order."""

from typing import Any

from django.db import migrations

from fairvote.tokens import new_token


def fill(apps: Any, schema_editor: Any) -> None:
    groups = apps.get_model("polls", "Group").objects
    for pk in list(groups.values_list("pk", flat=True)):
        groups.filter(pk=pk).update(calendar_token=new_token())
    apps.get_model("polls", "Poll").objects.update(fixed_order=True)


class Migration(migrations.Migration):
    dependencies = (("polls", "0004_nominations_and_dates"),)

    operations = (migrations.RunPython(fill, migrations.RunPython.noop),)
