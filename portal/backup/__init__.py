"""One archive with an installation's records, files and keys."""
