from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0003_ways_to_comply"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="has_reservations",
            field=models.BooleanField(default=False),
        ),
    ]
