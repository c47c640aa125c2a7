"""The parts of the settings that only a deployment needs."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from pythonjsonlogger.core import RESERVED_ATTRS

_SECRETS = ("TLVE_SECRET_KEY", "TLVE_SIGNING_SECRET")
_ADDRESSES = ("TLVE_SITE_URL", "TLVE_DATABASE_URL", "TLVE_REDIS_URL", "TLVE_MAIL_URL")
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
