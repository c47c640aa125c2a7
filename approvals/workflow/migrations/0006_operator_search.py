"""On PostgreSQL, indexes that find an operator by any part of either name, or by its code."""

from importlib import import_module

from django.db import migrations

on_postgres = import_module("approvals.workflow.migrations.0002_name_search").on_postgres


class Migration(migrations.Migration):
    dependencies = [("workflow", "0005_paper_permits"), ("accounts", "0001_initial")]
    operations = [
        migrations.RunPython(
            on_postgres(
                "CREATE INDEX operator_search ON accounts_organisation "
                "USING gin (UPPER(name) gin_trgm_ops, UPPER(name_ka) gin_trgm_ops)",
                "CREATE INDEX operator_code ON accounts_organisation (code)",
            ),
            on_postgres("DROP INDEX operator_search", "DROP INDEX operator_code"),
        )
    ]
