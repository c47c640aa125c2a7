"""Fills an empty database from a release's backup, and leaves it as that release had it."""

from pathlib import Path

from portal.backup import archive


def main(backup):
    archive.restore(Path(backup))
