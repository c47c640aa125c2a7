"""The version of the stored records, which is the set of migrations that shaped them."""

from collections.abc import Collection
from typing import Any

from django.apps.registry import Apps
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from portal.core.installation import UnusableData

Migrations = Collection[tuple[str, str]]


def applied_migrations() -> list[tuple[str, str]]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def require_known(migrations: Migrations, holder: str) -> None:
    """An older release would misread a newer one's records, and might damage them."""
    on_disk = MigrationLoader(None).disk_migrations
    if unknown := [".".join(key) for key in migrations if key not in on_disk]:
        raise UnusableData(
            f"{holder} comes from a newer release (it has the migration {unknown[0]}). "
            "Install that release or a later one."
        )


def models_at(migrations: Migrations) -> Apps:
    """The models as these migrations leave them, without their managers and methods."""
    return MigrationLoader(None).project_state(list(migrations)).apps


def migrate_to(migrations: Migrations) -> None:
    """Shape an empty database as an earlier release had it."""
    for backwards in (True, False):
        executor = MigrationExecutor(connection)
        in_order = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
        applied = set(executor.loader.applied_migrations)
        steps = applied - set(migrations) if backwards else set(migrations) - applied
        plan = [(each, backwards) for each, _ in in_order if (each.app_label, each.name) in steps]
        if plan:
            executor.migrate(None, plan[::-1] if backwards else plan)


def pending_migrations() -> list[tuple[str, str]]:
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return [(migration.app_label, migration.name) for migration, _ in plan]


class _Migrate(migrate.Command):
    def migration_progress_callback(self, action: str, *details: Any, **more: Any) -> None:
        # PostgreSQL alters no table while a check of its rows is still deferred.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()


def migrate_at_once() -> None:
    """In one transaction, so that a process that is killed leaves the earlier release's database.

    Django alone commits a migration before it records it, and cannot go on from between the two.
    """
    # SQLite rebuilds tables with its foreign keys off, and cannot turn them off in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        call_command(_Migrate(), verbosity=0, skip_checks=False)
