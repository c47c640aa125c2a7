"""What the calculating commands share: reading a file, printing JSON, and refusing bad input."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _

BAD_INPUT = 2

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


@contextmanager
def refusing_bad_input(subject: object) -> Iterator[None]:
    """Turn an InputError into one line for each problem, and exit code 2."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            typer.echo(f"{subject}: {problem.render()}", err=True)
        raise typer.Exit(BAD_INPUT) from None


def read_file(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except OSError as error:
        raise refusal("", _("Cannot read the file: {cause}."), cause=str(error.strerror)) from None
    if len(content) > max_bytes:
        raise refusal("", _("The file is larger than {size} MB."), size=max_bytes // 2**20)
    return content


def print_json(data: object) -> None:
    typer.echo(json.dumps(data, ensure_ascii=False, allow_nan=False))
