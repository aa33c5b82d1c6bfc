import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="group",
            name="carry_over",
            field=models.BooleanField(default=True, verbose_name="rounds count the earlier ones"),
        ),
        migrations.AddField(
            model_name="group",
            name="season",
            field=models.PositiveIntegerField(default=1, editable=False),
        ),
        migrations.AddField(
            model_name="group",
            name="season_started_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.CreateModel(
            name="RoundRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("season", models.PositiveIntegerField()),
                ("picks", models.JSONField()),
                ("loved", models.JSONField()),
                ("deleted", models.JSONField(default=dict)),
                ("season_after", models.JSONField(null=True)),
                (
                    "group",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="records",
                        to="polls.group",
                    ),
                ),
                (
                    "poll",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="record",
                        to="polls.poll",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["group", "season", "id"], name="records_in_order")
                ],
            },
        ),
    ]
