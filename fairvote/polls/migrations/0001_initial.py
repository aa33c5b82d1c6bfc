import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import fairvote.polls.models.poll
import fairvote.tokens


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="RecoveryCode",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="Group",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "organizer_token",
                    models.CharField(
                        default=fairvote.tokens.new_token,
                        editable=False,
                        max_length=32,
                        unique=True,
                    ),
                ),
                (
                    "join_token",
                    models.CharField(
                        default=fairvote.tokens.new_token,
                        editable=False,
                        max_length=32,
                        unique=True,
                    ),
                ),
                (
                    "by_invitation",
                    models.BooleanField(default=False, verbose_name="invitation only"),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                (
                    "organizers",
                    models.ManyToManyField(
                        blank=True, related_name="organized_groups", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "verbose_name": "group",
                "verbose_name_plural": "groups",
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "token",
                    models.CharField(
                        default=fairvote.tokens.new_token,
                        editable=False,
                        max_length=32,
                        unique=True,
                    ),
                ),
                (
                    "group",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="members",
                        to="polls.group",
                    ),
                ),
            ],
            options={
                "verbose_name": "member",
                "verbose_name_plural": "members",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Poll",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("picks", "Pick a few"),
                            ("budget", "Spend a budget"),
                            ("quotas", "Pick a mix"),
                            ("decisions", "Settle several questions"),
                            ("private", "Share things out"),
                        ],
                        default="picks",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("k", models.PositiveIntegerField(null=True, verbose_name="picks")),
                (
                    "budget",
                    models.PositiveBigIntegerField(null=True, verbose_name="budget in cents"),
                ),
                ("currency", models.CharField(blank=True, max_length=4, verbose_name="currency")),
                ("quotas", models.JSONField(blank=True, default=list, verbose_name="limits")),
                ("rule", models.CharField(default="auto", max_length=40, verbose_name="rule")),
                (
                    "rule_changed_late",
                    models.BooleanField(
                        default=False, verbose_name="rule changed after ratings were seen"
                    ),
                ),
                (
                    "ballot_style",
                    models.CharField(
                        choices=[("stars", "Stars"), ("ticks", "Ticks"), ("slider", "Slider")],
                        default="stars",
                        max_length=10,
                        verbose_name="ballot style",
                    ),
                ),
                (
                    "max_rating",
                    models.PositiveSmallIntegerField(default=5, verbose_name="top rating"),
                ),
                ("unit", models.PositiveSmallIntegerField(default=1, editable=False)),
                (
                    "ratings_public",
                    models.BooleanField(
                        default=False, verbose_name="members see each other's ratings"
                    ),
                ),
                ("live_results", models.BooleanField(default=False, verbose_name="live results")),
                (
                    "seed",
                    models.PositiveIntegerField(
                        default=fairvote.polls.models.poll.new_seed, verbose_name="tie-break seed"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "allows_suggestions",
                    models.BooleanField(default=False, verbose_name="members may suggest items"),
                ),
                ("deadline", models.DateTimeField(blank=True, null=True, verbose_name="deadline")),
                (
                    "time_zone",
                    models.CharField(default="UTC", max_length=64, verbose_name="time zone"),
                ),
                ("is_example", models.BooleanField(default=False, verbose_name="example")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                (
                    "changed_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "group",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="polls",
                        to="polls.group",
                    ),
                ),
                (
                    "previous",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="next_round",
                        to="polls.poll",
                    ),
                ),
            ],
            options={
                "verbose_name": "poll",
                "verbose_name_plural": "polls",
            },
        ),
        migrations.CreateModel(
            name="Good",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("note", models.CharField(blank=True, max_length=500, verbose_name="note")),
                ("link", models.CharField(blank=True, max_length=1000, verbose_name="link")),
                (
                    "cost",
                    models.PositiveBigIntegerField(
                        blank=True, null=True, verbose_name="cost in cents"
                    ),
                ),
                (
                    "categories",
                    models.JSONField(blank=True, default=list, verbose_name="categories"),
                ),
                ("question", models.CharField(blank=True, max_length=200, verbose_name="question")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("running", "In the running"),
                            ("pinned", "Pinned"),
                            ("vetoed", "Vetoed"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="running",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("added_in", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "suggested_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="suggestions",
                        to="polls.member",
                    ),
                ),
                (
                    "poll",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="goods",
                        to="polls.poll",
                    ),
                ),
            ],
            options={
                "verbose_name": "item",
                "verbose_name_plural": "items",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Result",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="closed"
                    ),
                ),
                ("snapshot", models.JSONField(verbose_name="input")),
                ("report", models.JSONField(blank=True, null=True, verbose_name="report")),
                ("summary", models.JSONField(editable=False, null=True)),
                ("erasures", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "ratings_deleted",
                    models.BooleanField(default=False, verbose_name="ratings deleted since"),
                ),
                (
                    "poll",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="results",
                        to="polls.poll",
                    ),
                ),
            ],
            options={
                "verbose_name": "result",
                "verbose_name_plural": "results",
            },
        ),
        migrations.AddField(
            model_name="poll",
            name="result",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="polls.result",
            ),
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (10, "Proof"),
                            (20, "Solve"),
                            (30, "Live"),
                            (40, "Why Not"),
                            (50, "Result"),
                        ]
                    ),
                ),
                ("key", models.CharField(max_length=100, unique=True)),
                ("arguments", models.BinaryField(default=bytes)),
                ("lane", models.BigIntegerField(db_index=True)),
                ("lane_held", models.BigIntegerField(null=True, unique=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("claim", models.CharField(blank=True, max_length=32)),
                ("failures", models.PositiveSmallIntegerField(default=0)),
                ("is_slow", models.BooleanField(default=False)),
                ("due_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("asked_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("progress", models.JSONField(default=dict)),
                ("output", models.JSONField(null=True)),
                (
                    "poll",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="jobs",
                        to="polls.poll",
                    ),
                ),
                (
                    "result",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="job",
                        to="polls.result",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Seat",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("since", models.PositiveIntegerField(default=0)),
                ("finished", models.BooleanField(default=False)),
                ("carried_over", models.BooleanField(default=False)),
                ("entered_by_organizer", models.BooleanField(default=False)),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="seats",
                        to="polls.member",
                    ),
                ),
                (
                    "poll",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="seats",
                        to="polls.poll",
                    ),
                ),
            ],
            options={
                "ordering": ["member_id"],
            },
        ),
        migrations.CreateModel(
            name="Valuation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("value", models.PositiveSmallIntegerField(verbose_name="rating")),
                (
                    "good",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="valuations",
                        to="polls.good",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="valuations",
                        to="polls.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "rating",
                "verbose_name_plural": "ratings",
            },
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(
                models.F("group"),
                django.db.models.functions.text.Lower("name"),
                name="member_name_unique_in_group",
                violation_error_message="The group already has a member of this name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(("name", ""), _negated=True), name="member_has_name"
            ),
        ),
        migrations.AddIndex(
            model_name="good",
            index=models.Index(fields=["poll", "added_in"], name="goods_by_arrival"),
        ),
        migrations.AddConstraint(
            model_name="good",
            constraint=models.UniqueConstraint(
                models.F("poll"),
                django.db.models.functions.text.Lower("question"),
                django.db.models.functions.text.Lower("name"),
                name="good_name_unique_in_poll",
                violation_error_message="The poll already has an item of this name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="good",
            constraint=models.CheckConstraint(
                condition=models.Q(("name", ""), _negated=True), name="good_has_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="good",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("link", ""),
                    ("link__istartswith", "http://"),
                    ("link__istartswith", "https://"),
                    _connector="OR",
                ),
                name="good_links_to_the_web",
                violation_error_message="A link must start with http:// or https://.",
            ),
        ),
        migrations.AddIndex(
            model_name="poll",
            index=models.Index(
                condition=models.Q(("result", None)), fields=["deadline"], name="poll_deadline"
            ),
        ),
        migrations.AddConstraint(
            model_name="poll",
            constraint=models.CheckConstraint(
                condition=models.Q(("k__gte", 1)),
                name="poll_picks_something",
                violation_error_message="Pick at least one item.",
            ),
        ),
        migrations.AddConstraint(
            model_name="poll",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("ballot_style", "stars"), ("max_rating__range", (2, 10))),
                    models.Q(("ballot_style", "ticks"), ("max_rating__range", (1, 1))),
                    models.Q(("ballot_style", "slider"), ("max_rating__range", (2, 1000))),
                    _connector="OR",
                ),
                name="poll_scale_fits_style",
            ),
        ),
        migrations.AddConstraint(
            model_name="poll",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("budget__isnull", True), ("k__isnull", False), ("kind", "picks")),
                    models.Q(("budget__isnull", False), ("k__isnull", True), ("kind", "budget")),
                    models.Q(("budget__isnull", True), ("k__isnull", False), ("kind", "quotas")),
                    models.Q(("budget__isnull", True), ("k__isnull", True), ("kind", "decisions")),
                    models.Q(("budget__isnull", True), ("k__isnull", True), ("kind", "private")),
                    _connector="OR",
                ),
                name="poll_terms_fit_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="seat",
            constraint=models.UniqueConstraint(fields=("poll", "member"), name="one_seat_each"),
        ),
        migrations.AddIndex(
            model_name="valuation",
            index=models.Index(fields=["good", "member", "value"], name="valuations_by_good"),
        ),
        migrations.AddConstraint(
            model_name="valuation",
            constraint=models.UniqueConstraint(
                fields=("member", "good"), name="one_valuation_each"
            ),
        ),
        migrations.AddConstraint(
            model_name="valuation",
            constraint=models.CheckConstraint(
                condition=models.Q(("value__lte", 1000)), name="valuation_in_range"
            ),
        ),
    ]
