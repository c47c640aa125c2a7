"""The parts of the settings that only a deployment needs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from pythonjsonlogger.core import RESERVED_ATTRS

_SECRETS = ("TLVE_SECRET_KEY", "TLVE_SIGNING_SECRET")
_ADDRESSES = ("TLVE_SITE_URL", "TLVE_DATABASE_URL", "TLVE_REDIS_URL", "TLVE_MAIL_URL")
# Each may be given as a file instead, under its name with `_FILE` added.
_FROM_FILES = (
    *_SECRETS,
    *("TLVE_DATABASE_URL", "TLVE_DATABASE_OWNER_URL", "TLVE_REDIS_URL", "TLVE_MAIL_URL"),
    *("TLVE_S3_ACCESS_KEY", "TLVE_S3_SECRET_KEY", "TLVE_SIGNING_CA_PASSWORD", "TLVE_METRICS_TOKEN"),
)
_SHORTEST_SECRET = 50
_S3_OPTIONS = {
    "bucket_name": "TLVE_S3_BUCKET",
    "endpoint_url": "TLVE_S3_ENDPOINT_URL",
    "region_name": "TLVE_S3_REGION",
    "access_key": "TLVE_S3_ACCESS_KEY",
    "secret_key": "TLVE_S3_SECRET_KEY",
}

JSON_LOG_FORMAT = {
    "()": "pythonjsonlogger.json.JsonFormatter",
    "fmt": "%(levelname)s %(name)s %(message)s",
    "rename_fields": {"levelname": "level", "name": "logger"},
    "timestamp": "time",
    # Django adds the request itself, whose address may hold a key from a mail.
    "reserved_attrs": [*RESERVED_ATTRS, "request"],
}


def with_secrets_from_files(variables: Mapping[str, str]) -> dict[str, str]:
    """A copy, so that no child process finds the secrets in its environment."""
    found = dict(variables)
    for name in _FROM_FILES:
        if path := variables.get(f"{name}_FILE"):
            if variables.get(name):
                raise ImproperlyConfigured(f"Set {name} or {name}_FILE, and not both.")
            try:
                found[name] = Path(path).read_text().rstrip("\r\n")
            except (OSError, UnicodeError):
                found[name] = ""
            if not found[name]:
                raise ImproperlyConfigured(
                    f"{name}_FILE names {path}, which is empty or unreadable."
                )
    return found


def require_variables(variables: Mapping[str, str]) -> None:
    if missing := [name for name in (*_SECRETS, *_ADDRESSES) if not variables.get(name)]:
        raise ImproperlyConfigured(f"Production needs these variables: {', '.join(missing)}")
    for name in _SECRETS:
        if len(variables[name]) < _SHORTEST_SECRET:
            raise ImproperlyConfigured(
                f"{name} needs at least {_SHORTEST_SECRET} characters. "
                "This makes one: openssl rand -hex 32"
            )
    if not variables["TLVE_SITE_URL"].startswith("https://"):
        raise ImproperlyConfigured("TLVE_SITE_URL must start with https:// in production.")


def file_storage(variables: Mapping[str, str]) -> dict[str, Any]:
    """An S3 bucket if one is named, and else the data folder."""
    if not variables.get("TLVE_S3_BUCKET"):
        return {"BACKEND": "django.core.files.storage.FileSystemStorage"}
    options = {option: variables.get(name) or None for option, name in _S3_OPTIONS.items()}
    return {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": options | {"file_overwrite": False},
    }
