"""Count the changes to a poll's calendar events apart from its ratings."""

from typing import Any

import django.utils.timezone
from django.db import migrations, models


def go_on_counting(apps: Any, schema_editor: Any) -> None:
    """Calendar apps have seen the revision as the sequence, and would ignore a lower number."""
    apps.get_model("polls", "Poll").objects.update(
        calendar_sequence=models.F("revision"), calendar_changed_at=models.F("changed_at")
    )


class Migration(migrations.Migration):
    dependencies = (("polls", "0010_mail"),)

    operations = (
        migrations.AddField(
            "poll", "calendar_sequence", models.PositiveIntegerField(default=0, editable=False)
        ),
        migrations.AddField(
            "poll",
            "calendar_changed_at",
            models.DateTimeField(default=django.utils.timezone.now, editable=False),
        ),
        migrations.RunPython(go_on_counting, migrations.RunPython.noop),
    )
