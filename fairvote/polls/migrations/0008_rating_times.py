from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("polls", "0005_calendar_links_and_order"),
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
