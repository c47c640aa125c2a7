"""Loading reference data from tables, such as the official list of TLVCs."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext_noop
from pydantic import AfterValidator, Field

from calculations.messages import InputError, Problem, message
from calculations.records import MAX_PROBLEMS, Record
from portal.catalogue.models import (
    AgencyBackground,
    LocalClimate,
    Municipality,
    Substance,
    SummationGroup,
)
from portal.core.translating import translated
from portal.tables.ekolog_catalogue import read_catalogue
from portal.tables.ekolog_files import is_xml_or_json
from portal.tables.reading import read_table
from portal.tables.records import fields_given, read_rows
from portal.tables.remarks import listed
from portal.tables.source_rows import substance_code

# Metals and their salts, soot, benzo[a]pyrene and the dusts, as the post-Soviet list numbers them.
_SOLID_CODE = re.compile(r"0[012][0-9]{2}|0328|0703|(29|31|37)[0-9]{2}")
_SOLID_NAME = re.compile("пыль|зола|взвешенн|аэрозол|сажа", re.IGNORECASE)
_Code = Annotated[str, AfterValidator(substance_code)]


class SubstanceRow(Record):
    code: _Code
    name: str
    name_ka: str = ""
    tlvc_single: float | None = None
    tlvc_daily: float | None = None
    hazard_class: int | None = None
    particulate: bool
    confirmed: bool = False
    # Some lists name a column of the table of Art. 5.8. The engine knows those by their codes.
    background_column: Annotated[str, Field(exclude=True)] = ""


class GroupRow(Record):
    code: _Code
    members: str
    limit: float = 1
    confirmed: bool = False


class MunicipalityRow(Record):
    name: str
    name_ka: str = ""
    region: str
    latitude: Annotated[float, Field(ge=40, le=44)]
    longitude: Annotated[float, Field(ge=39, le=47)]


class BackgroundRow(Record):
    municipality: str
    code: _Code
    mg_m3: float
    letter: str


class ClimateRow(Record):
    municipality: str
    source: str
    hottest_c: float | None = None
    coldest_c: float | None = None
    wind_5pct_ms: float | None = None
    north: float | None = None
    north_east: float | None = None
    east: float | None = None
    south_east: float | None = None
    south: float | None = None
    south_west: float | None = None
    west: float | None = None
    north_west: float | None = None
    description: str = ""
    population: int | None = None


@dataclass(frozen=True)
class Loaded:
    changed: int
    warnings: list[str]


@dataclass(frozen=True)
class Importer:
    """Adds or updates a row for each line. It removes none, and clears no absent column."""

    model: type[models.Model]
    row: type[Record]
    key: tuple[str, ...]
    aliases: dict[str, list[str]] = field(default_factory=dict)
    to_fields: Callable[[dict[str, Any]], dict[str, Any]] = dict
    load_ekolog: Callable[[bytes], Loaded] | None = None

    @property
    def columns(self) -> list[str]:
        return [name for name, column in self.row.model_fields.items() if not column.exclude]

    @transaction.atomic
    def load(self, content: bytes) -> Loaded:
        if self.load_ekolog and is_xml_or_json(content):
            return self.load_ekolog(content)
        table = read_table(content)
        changed, problems = 0, []
        seen: dict[tuple[Any, ...], int] = {}
        rows = read_rows(table, self.row, self.aliases)
        given = fields_given(table, self.row, self.aliases)
        for number, row in rows.items():
            values = self.to_fields(row.model_dump(include=given))
            key = tuple(values[name] for name in self.key)
            place = message(gettext_noop("row {number}"), number=number).render(translated)
            if seen.setdefault(key, number) != number:
                problems.append(
                    Problem(place, message(gettext_noop("This repeats row {row}."), row=seen[key]))
                )
                continue
            try:
                changed += self._store(values)
            except ValidationError as error:
                problems += [
                    Problem(f"{place}, {name}", message("{cause}", cause=" ".join(causes)))
                    for name, causes in error.message_dict.items()
                ]
        if problems:
            raise InputError(problems)
        return Loaded(changed, [each.render(translated) for each in table.warnings])

    def _store(self, values: dict[str, Any]) -> bool:
        rows = self.model._default_manager
        stored = rows.filter(**{name: values[name] for name in self.key}).first()
        if not values.get("name_ka"):
            values.pop("name_ka", None)  # an English list leaves the Georgian names alone
        if stored and all(getattr(stored, name) == value for name, value in values.items()):
            return False
        if "confirmed" in self.columns:
            values.setdefault("confirmed", False)  # nobody has checked the new values
        record = stored or self.model()
        for name, value in values.items():
            setattr(record, name, value)
        record.full_clean()
        record.save()
        return True


def _with_municipality(row: dict[str, Any]) -> dict[str, Any]:
    name = row.pop("municipality")
    towns = Municipality.objects.filter(models.Q(name__iexact=name) | models.Q(name_ka=name))
    # An unknown name or code becomes a key that the model's own validation refuses.
    return row | {"municipality_id": towns.values_list("pk", flat=True).first()}


def _background_fields(row: dict[str, Any]) -> dict[str, Any]:
    code = row.pop("code")
    return _with_municipality(row) | {"substance_id": code}


def _load_ekolog_substances(content: bytes) -> Loaded:
    """Russia's limits never replace those that are here, so only new codes are added."""
    catalogue = read_catalogue(content)
    stored = {each.code: each for each in Substance.objects.all()}
    added, differing, problems = [], [], []
    for code, entry in catalogue.substances.items():
        limits = {name: entry.get(name) for name in ("tlvc_single", "tlvc_daily")}
        if code in stored:
            if any(getattr(stored[code], name) != limit for name, limit in limits.items()):
                differing.append(code)
            continue
        substance = Substance(
            code=code,
            name=(entry["name"] or code)[:200],
            hazard_class=catalogue.hazard_classes.get(code),
            particulate=bool(_SOLID_CODE.fullmatch(code) or _SOLID_NAME.search(entry["name"])),
            confirmed=False,
            **limits,
        )
        try:
            substance.full_clean()
        except ValidationError as error:
            problems.append(Problem(code, message("{cause}", cause=" ".join(error.messages))))
        else:
            substance.save()
            added.append(code)
    if problems:
        raise InputError(problems[:MAX_PROBLEMS])
    warnings = [each.cause for each in catalogue.warnings_for(added)]
    guessed = gettext_noop(
        "The file does not say which substances are dust. That was judged by code and name: "
        "check it for each one that you confirm."
    )
    kept = gettext_noop("These have other limits in the file, and were kept as they are: {codes}.")
    warnings += [message(guessed)] if added else []
    warnings += [message(kept, codes=listed(differing, 40))] if differing else []
    return Loaded(len(added), [each.render(translated) for each in warnings])


SUBSTANCES = Importer(
    Substance,
    SubstanceRow,
    ("code",),
    {"tlvc_single": ["tlvc_single_mg_m3"], "tlvc_daily": ["tlvc_daily_mg_m3"]},
    load_ekolog=_load_ekolog_substances,
)
GROUPS = Importer(SummationGroup, GroupRow, ("code",))
MUNICIPALITIES = Importer(Municipality, MunicipalityRow, ("name",))
BACKGROUNDS = Importer(
    AgencyBackground,
    BackgroundRow,
    ("municipality_id", "substance_id"),
    to_fields=_background_fields,
)
CLIMATES = Importer(LocalClimate, ClimateRow, ("municipality_id",), to_fields=_with_municipality)
