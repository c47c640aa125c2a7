"""Loading reference data from tables, such as the official list of TLVCs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext_noop
from pydantic import AfterValidator, Field

from calculations.messages import InputError, Problem, message
from calculations.records import Record
from portal.catalogue.models import AgencyBackground, Municipality, Substance, SummationGroup
from portal.core.translating import translated
from portal.tables.reading import read_table
from portal.tables.records import fields_given, read_rows
from portal.tables.source_rows import substance_code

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

    @property
    def columns(self) -> list[str]:
        return [name for name, column in self.row.model_fields.items() if not column.exclude]

    @transaction.atomic
    def load(self, content: bytes) -> Loaded:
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


def _background_fields(row: dict[str, Any]) -> dict[str, Any]:
    name, code = row.pop("municipality"), row.pop("code")
    towns = Municipality.objects.filter(models.Q(name__iexact=name) | models.Q(name_ka=name))
    # An unknown name or code becomes a key that the model's own validation refuses.
    return row | {
        "municipality_id": towns.values_list("pk", flat=True).first(),
        "substance_id": code,
    }


SUBSTANCES = Importer(
    Substance,
    SubstanceRow,
    ("code",),
    {"tlvc_single": ["tlvc_single_mg_m3"], "tlvc_daily": ["tlvc_daily_mg_m3"]},
)
GROUPS = Importer(SummationGroup, GroupRow, ("code",))
MUNICIPALITIES = Importer(Municipality, MunicipalityRow, ("name",))
BACKGROUNDS = Importer(
    AgencyBackground,
    BackgroundRow,
    ("municipality_id", "substance_id"),
    to_fields=_background_fields,
)
