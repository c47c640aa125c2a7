"""The starter catalogue, unconfirmed, and the municipalities."""

import csv
from pathlib import Path

from django.db import migrations
from django.utils import timezone

DATA = Path(__file__).parent.parent / "data"


def rows(name):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return [{key: value or None for key, value in row.items()} for row in csv.DictReader(file)]


def load(apps, schema_editor):
    Substance = apps.get_model("catalogue", "Substance")
    Substance.objects.bulk_create(
        Substance(**row | {"particulate": row["particulate"] == "yes"})
        for row in rows("substances.csv")
    )
    for name, file in (("SummationGroup", "groups.csv"), ("Municipality", "municipalities.csv")):
        model = apps.get_model("catalogue", name)
        model.objects.bulk_create(model(**row) for row in rows(file))
    for name in ("Substance", "SummationGroup", "Municipality"):  # so a first edit shows what was
        history = apps.get_model("catalogue", f"Historical{name}")
        history.objects.bulk_create(
            history(**row, history_type="+", history_date=timezone.now())
            for row in apps.get_model("catalogue", name).objects.values()
        )


class Migration(migrations.Migration):
    dependencies = [("catalogue", "0001_initial")]
    operations = [migrations.RunPython(load, migrations.RunPython.noop)]
