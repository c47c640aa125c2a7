"""A plan's address and temporary totals beside it, and on PostgreSQL an index of the address."""

import json
from importlib import import_module

from django.db import migrations, models

on_postgres = import_module("approvals.workflow.migrations.0002_name_search").on_postgres


def copy_from_filings(apps, editor):
    submissions = apps.get_model("workflow", "Submission").objects
    filings = apps.get_model("workflow", "Filing").objects
    for pk, text in filings.values_list("submission", "snapshot_json").iterator(100):
        try:
            snapshot = json.loads(text)
            address = snapshot["plan"]["enterprise"].get("address", "")
        except (ValueError, KeyError):
            continue  # the audit reports an altered copy of record
        totals = (snapshot.get("limits") or {}).get("temporary_totals", [])
        submissions.filter(pk=pk).update(address=address, temporary_totals=totals)


class Migration(migrations.Migration):
    dependencies = [("workflow", "0006_operator_search")]
    operations = [
        migrations.AddField("submission", "address", models.TextField(default="", db_default="")),
        migrations.AddField(
            "submission", "temporary_totals", models.JSONField(default=list, db_default=[])
        ),
        # Before the rows change: PostgreSQL builds no index while their triggers are pending.
        migrations.RunPython(
            on_postgres(
                "CREATE INDEX address_search ON workflow_submission "
                "USING gin (UPPER(address) gin_trgm_ops)"
            ),
            on_postgres("DROP INDEX address_search"),
        ),
        migrations.RunPython(copy_from_filings, migrations.RunPython.noop),
    ]
