"""The site file, `tlve-site/1`: everything that a dispersion calculation needs."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from calculations.dispersion.doubt import MAX_DOUBTS, Doubt
from calculations.dispersion.site_checks import refuse_long_lists, site_problems
from calculations.dispersion.site_data import (
    DAILY_TO_SINGLE_TLVC,
    Climate,
    Grid,
    Group,
    Receptor,
    SiteData,
    Substance,
    Zone,
)
from calculations.dispersion.site_fields import (
    Coordinate,
    Flag,
    Key,
    Kind,
    Name,
    Number,
    Status,
    Whole,
)
from calculations.dispersion.source import Emission, Source
from calculations.messages import InputError
from calculations.records import MAX_PROBLEMS, load_json, parse
from calculations.stored import as_written, read_stored

__all__ = [
    "DAILY_TO_SINGLE_TLVC",
    "MAX_FILE_BYTES",
    "Climate",
    "Coordinate",
    "Emission",
    "Flag",
    "Grid",
    "Group",
    "Key",
    "Kind",
    "Name",
    "Number",
    "Receptor",
    "Site",
    "Source",
    "Status",
    "Substance",
    "Whole",
    "Zone",
    "read_site",
    "stored_site",
]

MAX_FILE_BYTES = 32 * 2**20


class Site(SiteData):
    # Given by a writer that knows more than the file holds. With None the engine looks itself.
    doubts: Annotated[tuple[Doubt, ...] | None, Field(max_length=MAX_DOUBTS)] = None

    @model_validator(mode="before")
    @classmethod
    def _check_lengths(cls, data: Any) -> Any:
        if isinstance(data, dict):
            refuse_long_lists(data)
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if problems := site_problems(self):
            raise InputError(problems[:MAX_PROBLEMS])
        return self


def read_site(content: bytes | str) -> Site:
    """Read a site file, or raise an InputError that names each faulty field and the cause."""
    if isinstance(content, str):
        content = content.removeprefix("\ufeff")
    return parse(Site, load_json(content))


def stored_site(stored: str) -> Site:
    """A site that some release accepted and kept. It is not checked again."""
    return read_stored(Site, stored, {"tlve-site/1": as_written})
