from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0005_calendar_links_and_order"),
    ]

    operations = [
        migrations.AddField(
            model_name="good",
            name="former_names",
            field=models.JSONField(default=list, editable=False),
        ),
        migrations.AddField(
            model_name="good",
            name="renamed_in",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="member",
            name="joined_at",
            field=models.DateTimeField(editable=False, null=True, verbose_name="joined by link"),
        ),
    ]
