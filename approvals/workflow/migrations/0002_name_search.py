"""On PostgreSQL, an index that finds a plan by any part of its name."""

from django.db import migrations


def on_postgres(*statements):
    def run(apps, editor):
        if editor.connection.vendor == "postgresql":
            for statement in statements:
                editor.execute(statement)

    return run


class Migration(migrations.Migration):
    dependencies = [("workflow", "0001_initial")]
    operations = [
        migrations.RunPython(
            on_postgres(
                "CREATE EXTENSION IF NOT EXISTS pg_trgm",
                # UPPER is how Django asks for `icontains`.
                "CREATE INDEX name_search ON workflow_submission USING gin (UPPER(name) gin_trgm_ops)",
            ),
            on_postgres("DROP INDEX name_search"),
        )
    ]
