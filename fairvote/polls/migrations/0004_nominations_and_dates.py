import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import fairvote.tokens


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0003_record_earlier_rounds"),
    ]

    operations = [
        migrations.CreateModel(
            name="DeviceCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("expires_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="PickDate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("is_done", models.BooleanField(default=False)),
                (
                    "uid",
                    models.CharField(
                        default=fairvote.tokens.new_token, editable=False, max_length=32
                    ),
                ),
                ("sequence", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "changed_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
            ],
            options={
                "ordering": ["at", "pk"],
            },
        ),
        migrations.AddField(
            model_name="group",
            name="calendar_token",
            field=models.CharField(
                db_index=True, default=fairvote.tokens.new_token, editable=False, max_length=32
            ),
        ),
        migrations.AddField(
            model_name="group",
            name="next_round_at",
            field=models.DateTimeField(db_index=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="group",
            name="rhythm_is_new",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="group",
            name="rhythm",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="group",
            name="round_days",
            field=models.PositiveSmallIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="poll",
            name="fixed_order",
            field=models.BooleanField(default=False, verbose_name="the same order on every ballot"),
        ),
        migrations.AddField(
            model_name="poll",
            name="is_nominating",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="poll",
            name="nomination_limit",
            field=models.PositiveSmallIntegerField(
                default=3,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(20),
                ],
                verbose_name="nominations for each member",
            ),
        ),
        migrations.AddField(
            model_name="poll",
            name="nominations",
            field=models.BooleanField(default=False, verbose_name="begins with nominations"),
        ),
        migrations.AddField(
            model_name="poll",
            name="rating_starts",
            field=models.DateTimeField(blank=True, null=True, verbose_name="nominations end"),
        ),
        migrations.AddField(
            model_name="poll",
            name="schedule",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddIndex(
            model_name="poll",
            index=models.Index(
                condition=models.Q(("is_nominating", True)),
                fields=["rating_starts"],
                name="poll_nominating",
            ),
        ),
        migrations.AddField(
            model_name="devicecode",
            name="group",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="polls.group"
            ),
        ),
        migrations.AddField(
            model_name="devicecode",
            name="member",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="polls.member",
            ),
        ),
        migrations.AddField(
            model_name="pickdate",
            name="good",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="date", to="polls.good"
            ),
        ),
        migrations.AddField(
            model_name="pickdate",
            name="poll",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="dates", to="polls.poll"
            ),
        ),
    ]
