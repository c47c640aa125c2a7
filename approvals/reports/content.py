"""What an operator enters for a year."""

import unicodedata
from typing import Annotated, Literal, Self

from django.utils import translation
from pydantic import BeforeValidator, model_validator

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods.inputs import choice
from calculations.records import Record, about
from portal.core.translating import translated
from portal.plans.content.enterprise import AMOUNT_UNITS
from portal.plans.content.fields import MAX_RATES, MAX_SOURCES, Code, Line, Name, refuse_repeats
from portal.plans.content.releases import ReleaseNumber

FuelUnit = Literal["t_year", "thousand_m3_year"]
OutputUnit = Literal["t_year", "m3_year", "thousand_m3_year", "m2_year", "pieces_year", "mwh_year"]
YEARLY_UNITS = {unit: label for unit, label in AMOUNT_UNITS.items() if unit.endswith("_year")}
_FUEL_UNITS = {unit: AMOUNT_UNITS[unit] for unit in ("t_year", "thousand_m3_year")}


def _no_flag(value: object) -> object:
    """pydantic would take `true` for 1."""
    if isinstance(value, bool):
        raise refusal("", _("Must be a number, but is {given}."), given=str(value).lower())
    return value


def _as_a_unit(written: object) -> object:
    """A spreadsheet names a unit as a page does, in either language, with or without "/year"."""
    if not isinstance(written, str) or written in YEARLY_UNITS:
        return written
    for language in ("en", "ka"):
        with translation.override(language):
            for unit, label in YEARLY_UNITS.items():
                name = _plain(translated(label))
                if _plain(written) in (name, name.partition("/")[0]):
                    return unit
    return written


def _plain(unit: str) -> str:
    folded = "".join(unicodedata.normalize("NFKC", unit).casefold().split())
    return folded.replace("წელი", "წელ")  # the pages shorten the Georgian for "year"


_NUMBER, _UNIT = BeforeValidator(_no_flag), BeforeValidator(_as_a_unit)


class Worked(Record):
    release: ReleaseNumber
    name: Annotated[Line, about(_("Name"))] = ""
    hours: Annotated[float, about(_("Working time"), units.H_YEAR, ge=0, le=1e9), _NUMBER]
    material_t: Annotated[
        float | None, about(_("Material used"), units.T_YEAR, ge=0, le=1e12), _NUMBER
    ] = None

    @property
    def key(self) -> int:
        return self.release


class Burnt(Record):
    name: Annotated[Name, about(_("Name"))]
    amount: Annotated[float, about(_("Amount"), ge=0, le=1e12), _NUMBER]
    unit: Annotated[FuelUnit, choice(_("Unit"), _FUEL_UNITS), _UNIT]

    @property
    def key(self) -> str:
        return self.name.casefold()


class Produced(Record):
    name: Annotated[Name, about(_("Name"))]
    amount: Annotated[float, about(_("Amount"), ge=0, le=1e15), _NUMBER]
    unit: Annotated[OutputUnit, choice(_("Unit"), YEARLY_UNITS), _UNIT]

    @property
    def key(self) -> str:
        return self.name.casefold()


class Typed(Record):
    """Tonnes that take the place of the calculated ones. With no tonnes the row states nothing."""

    source: Annotated[Line, about(_("Emission source"))] = ""  # empty for the whole facility
    code: Code
    t_year: Annotated[float | None, about(_("Emitted"), units.T_YEAR, ge=0, le=1e9), _NUMBER] = None
    basis: Annotated[Line, about(_("Basis of the figure"))] = ""

    @property
    def key(self) -> tuple[str, str]:
        return self.source, self.code

    @model_validator(mode="after")
    def _has_a_basis(self) -> Self:
        if self.t_year is not None and not self.basis:
            raise refusal("basis", _("Say where this figure comes from."))
        return self


class Entries(Record):
    """A release source, fuel or product that has no row stands at its planned figure."""

    hours: Annotated[
        tuple[Worked, ...],
        about(
            _("Hours worked"),
            hint=_("Give 0 for a source that stood idle. Material is paint used or goods handled."),
            max_length=4 * MAX_SOURCES,
        ),
    ] = ()
    fuels: Annotated[tuple[Burnt, ...], about(_("Fuel burnt"), max_length=200)] = ()
    output: Annotated[tuple[Produced, ...], about(_("Goods produced"), max_length=400)] = ()
    amounts: Annotated[
        tuple[Typed, ...],
        about(
            _("Typed tonnes"),
            hint=_(
                "For what the plan cannot calculate, or where you know better. "
                "A figure typed here replaces the calculated one."
            ),
            max_length=2 * MAX_RATES,
        ),
    ] = ()

    @model_validator(mode="after")
    def _keys_differ(self) -> Self:
        for table, column in (
            ("hours", "release"),
            ("fuels", "name"),
            ("output", "name"),
            ("amounts", "code"),
        ):
            refuse_repeats(table, column, (row.key for row in getattr(self, table)))
        return self

    def overlaid_with(self, newer: "Entries") -> "Entries":
        """Each newer row takes the place of the row about the same thing, or joins the end."""
        tables = {
            name: tuple({row.key: row for row in (*rows, *getattr(newer, name))}.values())
            for name, rows in self
        }
        return self.model_copy(update=tables)
