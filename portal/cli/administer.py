"""Commands for whoever keeps an installation."""

import typer

from portal.cli.django_setup import manage, start_django, stop

app = typer.Typer()


@app.command()
def token(username: str) -> None:
    """Print a new API token for a user."""
    start_django()
    from django.db import DatabaseError

    from portal.accounts.models import User
    from portal.accounts.tokens import issue_token

    try:
        user = User.objects.get(username=username, is_active=True)
    except User.DoesNotExist:
        raise stop(f"There is no active user called {username}.") from None
    except DatabaseError as error:
        raise stop(f"The database is not ready ({error}). Run `tlve serve` first.") from None
    typer.echo(issue_token(user, "tlve token"))


@app.command()
def audit() -> None:
    """Verify the event chain, the copies of record and the stored documents."""
    manage("audit")
