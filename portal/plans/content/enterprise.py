"""Annex 1: the enterprise and its activity."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from calculations import units
from calculations.dispersion.site import Status
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods.inputs import choice
from calculations.records import Record, about
from portal.plans.content.fields import Coordinate, Line, Name, refuse_repeats

AmountUnit = Literal[
    "t_hour",
    "t_day",
    "t_year",
    "m3_hour",
    "m3_year",
    "thousand_m3_year",
    "m2_year",
    "pieces_year",
    "mw",
    "mwh_year",
]
AMOUNT_UNITS = {
    "t_year": units.T_YEAR,
    "t_day": _("t/day"),
    "t_hour": _("t/h"),
    "m3_hour": _("m³/h"),
    "m3_year": _("m³/year"),
    "thousand_m3_year": _("thousand m³/year"),
    "m2_year": _("m²/year"),
    "pieces_year": _("pieces/year"),
    "mw": _("MW"),
    "mwh_year": _("MWh/year"),
}
FuelKind = Literal["natural_gas", "lpg", "diesel", "fuel_oil", "coal", "coke", "wood", "other"]
FUEL_KINDS = {
    "natural_gas": _("Natural gas"),
    "lpg": _("Liquefied gas"),
    "diesel": _("Diesel"),
    "fuel_oil": _("Fuel oil"),
    "coal": _("Coal"),
    "coke": _("Coke"),
    "wood": _("Wood"),
    "other": _("Other"),
}
STATUSES = {
    "operating": _("Operating"),
    "reconstruction": _("Under reconstruction"),
    "construction": _("Under construction"),
}
WorldSystem = Literal["utm38", "utm37", "geographic"]
WORLD_SYSTEMS = {
    "utm38": _("UTM zone 38N"),
    "utm37": _("UTM zone 37N"),
    "geographic": _("Longitude and latitude"),
}


class Amount(Record):
    name: Annotated[Name, about(_("Name"))]
    amount: Annotated[float, about(_("Amount"), ge=0, le=1e12)]
    unit: Annotated[AmountUnit, choice(_("Unit"), AMOUNT_UNITS)] = "t_year"


class Fuel(Record):
    name: Annotated[Name, about(_("Name"))]
    kind: Annotated[FuelKind, choice(_("Kind"), FUEL_KINDS)]
    amount: Annotated[float, about(_("Amount"), ge=0, le=1e9)]
    unit: Annotated[
        Literal["t_year", "thousand_m3_year"],
        choice(_("Unit"), {unit: AMOUNT_UNITS[unit] for unit in ("t_year", "thousand_m3_year")}),
    ] = "t_year"
    density_kg_m3: Annotated[float | None, about(_("Density"), _("kg/m³"), gt=0, le=3000)] = None
    heating_value_mj_kg: Annotated[
        float | None, about(_("Heating value"), units.MJ_KG, gt=0, le=150)
    ] = None
    sulphur_pct: Annotated[float | None, about(_("Sulphur"), units.PERCENT, ge=0, le=100)] = None
    ash_pct: Annotated[float | None, about(_("Ash"), units.PERCENT, ge=0, le=100)] = None

    @property
    def t_year(self) -> float:
        # A thousand cubic metres weigh as many tonnes as one weighs kilograms.
        return self.amount * (self.density_kg_m3 or 1) if self.unit != "t_year" else self.amount

    @model_validator(mode="after")
    def _volume_has_density(self) -> Self:
        if self.unit != "t_year" and self.density_kg_m3 is None:
            raise refusal(
                "density_kg_m3", _("A volume needs a density. Natural gas has about 0.73 kg/m³.")
            )
        return self


class Enterprise(Record):
    address: Annotated[Line, about(_("Address of the facility"))] = ""
    status: Annotated[Status, choice(_("State of the facility"), STATUSES)] = "operating"
    activity: Annotated[Line, about(_("Type of economic activity"))] = ""
    head_name: Annotated[Line, about(_("Head of the facility"))] = ""
    head_phone: Annotated[Line, about(_("Telephone"))] = ""
    head_email: Annotated[Line, about(_("E-mail"))] = ""
    position_system: Annotated[
        WorldSystem,
        choice(
            _("Position is given in"),
            WORLD_SYSTEMS,
            hint=_("This position is also the zero of the site's local coordinates."),
        ),
    ] = "utm38"
    position_x: Annotated[Coordinate | None, about(_("Easting or longitude"))] = None
    position_y: Annotated[Coordinate | None, about(_("Northing or latitude"))] = None
    working_days: Annotated[int | None, about(_("Working days a year"), ge=1, le=366)] = None
    working_hours: Annotated[float | None, about(_("Working hours a day"), gt=0, le=24)] = None
    settlement_distance_m: Annotated[
        float | None,
        about(
            _("Distance to the nearest populated area"),
            units.M,
            hint=_(
                "From the site's boundary. It is judged in every direction, so leave it empty if "
                "that area is among the sensitive places."
            ),
            ge=0,
            le=1e5,
        ),
    ] = None
    capacities: Annotated[tuple[Amount, ...], about(_("Installed capacity"), max_length=50)] = ()
    products: Annotated[tuple[Amount, ...], about(_("Products"), max_length=100)] = ()
    materials: Annotated[tuple[Amount, ...], about(_("Raw materials"), max_length=200)] = ()
    fuels: Annotated[
        tuple[Fuel, ...],
        about(_("Fuels"), hint=_("Leave out the fuel of vehicles."), max_length=50),
    ] = ()

    @model_validator(mode="after")
    def _fuels_differ(self) -> Self:
        refuse_repeats("fuels", "name", (fuel.name for fuel in self.fuels))
        return self
