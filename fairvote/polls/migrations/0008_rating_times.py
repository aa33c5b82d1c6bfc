from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0007_large_imports"),
    ]

    operations = [
        migrations.AddField(
            model_name="seat",
            name="cleared_at",
            field=models.BigIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="valuation",
            name="rated_at",
            field=models.BigIntegerField(editable=False, null=True),
        ),
    ]
