"""The PostgreSQL account that the running portal uses, with no more rights than it needs."""

from django.apps import apps
from django.db import connection, models, transaction
from psycopg import sql

from portal.core.append_only import AppendOnly


@transaction.atomic
def provide(name: str, password: str) -> None:
    """As the database's owner. The account reads and writes rows, and cannot change a table."""
    account = sql.Identifier(name)
    with connection.cursor() as cursor:

        def run(statement: str, *parts: sql.Composable) -> None:
            cursor.execute(sql.SQL(statement).format(*parts).as_string(connection.connection))

        cursor.execute("SELECT 1 FROM pg_roles WHERE rolname = %s", [name])
        if cursor.fetchone() is None:
            run("CREATE ROLE {} LOGIN", account)
        if password:
            # Hashed here, so that the server's log of statements never holds it.
            hashed = connection.connection.pgconn.encrypt_password(password.encode(), name.encode())
            run("ALTER ROLE {} PASSWORD {}", account, sql.Literal(hashed.decode()))
        run("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {}", account)
        run("GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO {}", account)
        run("REVOKE INSERT, UPDATE, DELETE ON django_migrations FROM {}", account)
        for model in filter(_is_never_changed, apps.get_models()):
            table = sql.Identifier(model._meta.db_table)
            run("REVOKE UPDATE, DELETE ON {} FROM {}", table, account)


def _is_never_changed(model: type[models.Model]) -> bool:
    """Django updates or deletes by itself a row whose foreign key does not protect its target."""
    keys = (field.remote_field for field in model._meta.concrete_fields if field.remote_field)
    return issubclass(model, AppendOnly) and all(key.on_delete is models.PROTECT for key in keys)
