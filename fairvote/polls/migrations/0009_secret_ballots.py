from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0008_rating_times"),
    ]

    operations = [
        migrations.AddField(
            model_name="group",
            name="secret_ballots",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="member",
            name="invitation",
            field=models.CharField(blank=True, db_index=True, editable=False, max_length=32),
        ),
        migrations.AddField(
            model_name="member",
            name="is_invited",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="poll",
            name="secret_ballots",
            field=models.BooleanField(default=False, verbose_name="secret ballots"),
        ),
        migrations.AddConstraint(
            model_name="poll",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("secret_ballots", False),
                    models.Q(("live_results", False), ("ratings_public", False)),
                    _connector="OR",
                ),
                name="poll_keeps_its_secret",
                violation_error_message=(
                    "Secret ballots cannot go with public ratings or live results."
                ),
            ),
        ),
    ]
