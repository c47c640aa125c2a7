import json

from django.db import migrations, models


def mark_stored_runs(apps, schema_editor):
    runs = apps.get_model("runs", "Run").objects.filter(complies=True)
    for pk, stored in runs.values_list("pk", "result_json").iterator(chunk_size=20):
        result = json.loads(stored)
        far = (each for each in result["receptors"] if not each["decides"])
        if (
            result.get("excess")
            or any(each["complies"] is False for each in result.get("doubts", ()))
            or any(e["concentration"] and (e["share"] or 0) > result["limit"] for e in far)
        ):
            runs.filter(pk=pk).update(has_reservations=True)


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
        migrations.RunPython(mark_stored_runs, migrations.RunPython.noop),
    ]
