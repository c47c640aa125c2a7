"""Commands for whoever keeps an installation."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from portal.cli.django_setup import (
    data_folder_held,
    faults_explained,
    manage,
    read_settings,
    start_django,
    stop,
    upgrade,
)

app = typer.Typer()

_PANEL = "Administration"


@app.command(rich_help_panel=_PANEL)
def create_admin(username: str, email: str) -> None:
    """Make an administrator. The password is asked for, or read from standard input."""
    upgrade()
    from django.core.exceptions import ValidationError

    from portal.accounts.administrators import add_administrator

    password = _ask_secretly("Password", twice=True)
    try:
        add_administrator(username, email, password)
    except ValidationError as error:
        faults = (f"{field}: {' '.join(causes)}" for field, causes in error.message_dict.items())
        raise stop("\n".join(faults)) from None
    typer.echo(f"{username} can now sign in and open /admin/.")


@app.command(rich_help_panel=_PANEL)
def token(username: str) -> None:
    """Print a new API token for a user."""
    start_django()
    from portal.accounts import second_factor
    from portal.accounts.models import User
    from portal.accounts.tokens import issue_token

    with faults_explained():
        user = User.objects.filter(username=username, is_active=True).first()
    if user is None:
        raise stop(f"There is no active user called {username}.")
    if second_factor.is_required_of(user) and not second_factor.factors_of(user):
        raise stop(f"{username} signs or administers, and must first set up a second factor.")
    typer.echo(issue_token(user, "tlve token"))


@app.command(rich_help_panel=_PANEL)
def audit() -> None:
    """Verify the event chain, the copies of record and the stored documents."""
    manage("audit")


@app.command(rich_help_panel=_PANEL)
def backup(file: Annotated[Path, typer.Argument(dir_okay=False, readable=False)]) -> None:
    """Write records, documents and keys to one archive. The portal may be serving meanwhile."""
    if not file.parent.is_dir():
        raise stop(f"There is no folder {file.parent}.")
    start_django()
    from portal.backup.archive import back_up

    with faults_explained():
        lost = back_up(file)
    if lost:
        raise stop(f"{file} is written, but the storage has lost: {', '.join(lost)}", 1)
    if read_settings().BACKUP_RECIPIENTS:
        typer.echo(f"{file} is written, and encrypted.")
    else:
        typer.echo(f"{file} is written. It holds the keys, so guard it as you would them.")


@app.command(rich_help_panel=_PANEL)
def restore(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)],
    identity: Annotated[
        Path | None,
        typer.Option(exists=True, dir_okay=False, help="The private key of an encrypted backup."),
    ] = None,
) -> None:
    """Fill an empty installation from an archive, upgrade it, and audit the record."""
    start_django()
    from portal.backup import archive

    with data_folder_held():
        with faults_explained():
            archive.restore(file, identity)
        upgrade()
    manage("audit")


@app.command(rich_help_panel=_PANEL)
def change_signing_secret() -> None:
    """Encrypt the signing keys and second factors with a new secret. Stop the portal first.

    With TLVE_SIGNING_SECRET set to the new one, the old one is asked for, or read from standard
    input. Without it, the secret in the data folder is replaced.
    """
    start_django()
    from portal.backup import signing_secret
    from portal.core.installation import is_given

    with data_folder_held(), faults_explained():
        if is_given("TLVE_SIGNING_SECRET"):
            old, new = _ask_secretly("The old secret"), read_settings().SIGNING_SECRET
            if old in ("", new):
                raise stop("Set TLVE_SIGNING_SECRET to the new secret, and give the old one here.")
            signing_secret.encrypt_anew(old, new)
        else:
            signing_secret.change_stored_secret()
    typer.echo("The secret is changed. Take a new backup: older ones hold the old secret.")


def _ask_secretly(question: str, twice: bool = False) -> str:
    if sys.stdin.isatty():
        return str(typer.prompt(question, hide_input=True, confirmation_prompt=twice))
    return sys.stdin.readline().rstrip("\r\n")
