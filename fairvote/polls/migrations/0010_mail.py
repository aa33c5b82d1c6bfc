import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import fairvote.tokens


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0009_secret_ballots"),
    ]

    operations = [
        migrations.AlterField(
            model_name="job",
            name="kind",
            field=models.PositiveSmallIntegerField(
                choices=[
                    (10, "Proof"),
                    (20, "Solve"),
                    (22, "Import"),
                    (25, "Ideal"),
                    (30, "Live"),
                    (40, "Why Not"),
                    (45, "Figures"),
                    (50, "Result"),
                    (60, "Mail"),
                ]
            ),
        ),
        migrations.CreateModel(
            name="Subscription",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("link", models.CharField(db_index=True, max_length=32)),
                ("address", models.CharField(db_index=True, max_length=254)),
                ("language", models.CharField(max_length=20)),
                (
                    "confirm_token",
                    models.CharField(default=fairvote.tokens.new_token, max_length=32, unique=True),
                ),
                (
                    "unsubscribe_token",
                    models.CharField(default=fairvote.tokens.new_token, max_length=32, unique=True),
                ),
                ("given_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_confirmed", models.BooleanField(default=False)),
                ("wants_link", models.BooleanField(db_index=True, default=False)),
                (
                    "group",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="polls.group",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="polls.member",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Message",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "topic",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "Confirm"),
                            (2, "Link"),
                            (3, "Nominate"),
                            (4, "Rate"),
                            (5, "Reminder"),
                            (6, "Result"),
                        ]
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "due_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, null=True
                    ),
                ),
                ("failures", models.PositiveSmallIntegerField(default=0)),
                (
                    "poll",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="polls.poll",
                    ),
                ),
                (
                    "subscription",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="messages",
                        to="polls.subscription",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("subscription", "poll", "topic"), name="one_message_each"
                    )
                ],
            },
        ),
    ]
