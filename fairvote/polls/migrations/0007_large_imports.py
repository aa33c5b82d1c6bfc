"""Hidden groups, the parts of large uploads, and three more types of job."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0006_renames_and_joins"),
    ]

    operations = [
        migrations.CreateModel(
            name="UploadPart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(db_index=True, max_length=100)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="group",
            name="purge_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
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
                ]
            ),
        ),
        migrations.AddIndex(
            model_name="group",
            index=models.Index(
                condition=models.Q(("purge_at__isnull", False)),
                fields=["purge_at"],
                name="group_hidden",
            ),
        ),
    ]
