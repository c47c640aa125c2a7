"""The measurement protocol (section II): what the laboratory writes down at the stack."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, StringConstraints, model_validator

from calculations import units
from calculations.emissions.stack_tests.codes import resolve_code
from calculations.emissions.stack_tests.gas import (
    BELOW_AIR,
    OXYGEN,
    REFERENCE_OXYGEN,
    SULPHUR_DIOXIDE,
    Barometric,
    DuctPressure,
    GasTemperature,
    Moisture,
    oxygen,
)
from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.methods.inputs import choice, per_cent, require_together
from calculations.records import MAX_PROBLEMS, Record, about

_PRINTABLE = r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f]*$"
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000, pattern=_PRINTABLE)]
Key = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=50, pattern=_PRINTABLE)
]
Duct = Annotated[Key, about(_("Duct"))]
Code = Annotated[Key, about(_("Substance code")), AfterValidator(resolve_code)]
Basis = Literal["normal", "actual", "corrected"]

_BASES = {
    "normal": _("Dry gas at normal conditions"),
    "actual": _("The gas as it is in the duct"),
    "corrected": _("Dry gas at normal conditions, corrected for oxygen by the analyser"),
}
_INSTRUMENTS = {"gas_analyser": _("Gas analyser"), "flow": _("Flow instrument")}


class GasReading(Record):
    """One column of the protocol's table Б."""

    duct: Duct = "1"
    barometric_hpa: Barometric
    air_temperature_c: Annotated[
        float | None, about(_("Air temperature"), units.CELSIUS, ge=-60, le=60)
    ] = None
    temperature_c: GasTemperature
    moisture_pct: Moisture
    duct_hpa: DuctPressure
    diameter_mm: Annotated[float | None, about(_("Diameter"), units.MM, ge=25, le=30_000)] = None
    length_mm: Annotated[float | None, about(_("Length"), units.MM, ge=25, le=30_000)] = None
    width_mm: Annotated[float | None, about(_("Width"), units.MM, ge=25, le=30_000)] = None
    speed_ms: Annotated[float, about(_("Gas speed"), units.M_S, ge=0.01, le=200)]
    oxygen_pct: Annotated[float | None, oxygen(OXYGEN), BELOW_AIR] = None

    @property
    def actual_m3_h(self) -> float:
        round_mm2 = math.pi * (self.diameter_mm or 0) ** 2 / 4
        area_mm2 = round_mm2 or (self.length_mm or 0) * (self.width_mm or 0)
        return area_mm2 / 1e6 * self.speed_ms * 3600

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_together(length_mm=self.length_mm, width_mm=self.width_mm)
        if (self.diameter_mm is None) == (self.length_mm is None):
            raise refusal("diameter_mm", _("Give either the duct's diameter or its two sides."))
        return self


class SubstanceReading(Record):
    """A reading below the limit of quantification gives that limit as its concentration."""

    duct: Duct = "1"
    code: Code
    concentration_mg_m3: Annotated[float, about(_("Concentration"), units.MG_M3, ge=0, le=1e7)]
    below_quantification: Annotated[bool, about(_("Below the limit of quantification"))] = False


class Analysis(Record):
    """How one substance was determined. A substance that has none takes these defaults."""

    code: Code
    formula: Annotated[Text, about(_("Chemical formula"))] = ""
    substance_class: Annotated[Text, about(_("Class"))] = ""
    sample_code: Annotated[Text, about(_("Sample"))] = ""
    method: Annotated[Text, about(_("Method"))] = ""
    basis: Annotated[Basis, choice(_("The readings refer to"), _BASES)] = "normal"
    uncertainty_pct: Annotated[float | None, per_cent(_("Uncertainty"))] = None
    limit_mg_nm3: Annotated[float | None, about(_("Limit"), units.MG_NM3, ge=0, le=1e7)] = None


class ClassLimit(Record):
    """I.3.12: one limit for the sum of the substances of a class."""

    substance_class: Annotated[Text, about(_("Class"), min_length=1)]
    limit_mg_nm3: Annotated[float, about(_("Limit"), units.MG_NM3, ge=0, le=1e7)]


class Instrument(Record):
    name: Annotated[Text, about(_("Name"), min_length=1)]
    serial: Annotated[Text, about(_("Serial number"))] = ""
    kind: Annotated[Literal["gas_analyser", "flow"], choice(_("Kind"), _INSTRUMENTS)]
    calibrated_on: Annotated[date, about(_("Calibrated on"))]


class MeasurementProtocol(Record):
    measured_on: Annotated[date, about(_("Measured on"))]
    accredited_from: Annotated[date | None, about(_("Accredited from"))] = None
    accredited_until: Annotated[date | None, about(_("Accredited until"))] = None
    place: Annotated[Text, about(_("Place of measurement"))] = ""
    capacity: Annotated[Text, about(_("Rated capacity"))] = ""
    load_pct: Annotated[float, about(_("Load"), units.PERCENT, gt=0, le=150)]
    fuel: Annotated[Text, about(_("Kind and use of fuel"))] = ""
    firing: Annotated[Text, about(_("Way of burning"))] = ""
    devices: Annotated[Text, about(_("Trapping devices"))] = ""
    measured_by: Annotated[Text, about(_("Measured by"))] = ""
    attended_by: Annotated[Text, about(_("Attended by"))] = ""
    duct_count: Annotated[int | None, about(_("Ducts of the source"), ge=1, le=100)] = None
    reference_oxygen_pct: Annotated[float | None, oxygen(REFERENCE_OXYGEN), BELOW_AIR] = None
    fuel_sulphur_kg_h: Annotated[
        float | None, about(_("Sulphur in the fuel burnt"), units.KG_H, gt=0, le=1e7)
    ] = None
    least_desulphurisation_pct: Annotated[
        float | None, per_cent(_("Required degree of desulphurisation"))
    ] = None
    instruments: Annotated[tuple[Instrument, ...], about(_("Instruments"), max_length=50)] = ()
    analyses: Annotated[tuple[Analysis, ...], about(_("Substances"), max_length=100)] = ()
    class_limits: Annotated[
        tuple[ClassLimit, ...], about(_("Limits for classes of substances"), max_length=20)
    ] = ()
    gas_readings: Annotated[
        tuple[GasReading, ...], about(_("Readings of the gas"), min_length=1, max_length=500)
    ]
    substance_readings: Annotated[
        tuple[SubstanceReading, ...],
        about(_("Readings of substances"), min_length=1, max_length=5000),
    ]

    @property
    def ducts(self) -> list[str]:
        return list(dict.fromkeys(reading.duct for reading in self.gas_readings))

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys(reading.code for reading in self.substance_readings))

    def gas_in(self, duct: str) -> list[GasReading]:
        return [reading for reading in self.gas_readings if reading.duct == duct]

    def readings_of(self, code: str, duct: str) -> list[SubstanceReading]:
        return [each for each in self.substance_readings if (each.code, each.duct) == (code, duct)]

    def analysis_of(self, code: str) -> Analysis:
        return next((each for each in self.analyses if each.code == code), Analysis(code=code))

    def members_of(self, limit: ClassLimit) -> list[str]:
        name = limit.substance_class.casefold()
        return [each.code for each in self.analyses if each.substance_class.casefold() == name]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if problems := [*self._problems(), *self._limit_problems()]:
            raise InputError(problems[:MAX_PROBLEMS])
        return self

    def _limit_problems(self) -> Iterator[Problem]:
        """A limit that nothing is held against would read as met."""
        for index, limit in enumerate(self.class_limits):
            if not self.members_of(limit):
                cause = message(_("No substance is of this class."))
                yield Problem(f"class_limits[{index}].substance_class", cause)
        if self.least_desulphurisation_pct is not None and self.fuel_sulphur_kg_h is None:
            yield Problem("fuel_sulphur_kg_h", message(_("This is required.")))
        if self.fuel_sulphur_kg_h is not None and SULPHUR_DIOXIDE not in self.codes:
            cause = message(_("{code} has no readings."), code=SULPHUR_DIOXIDE)
            yield Problem("fuel_sulphur_kg_h", cause)

    def _problems(self) -> Iterator[Problem]:
        ducts, codes = self.ducts, self.codes
        with_oxygen = {each.duct for each in self.gas_readings if each.oxygen_pct is not None}
        for index, reading in enumerate(self.substance_readings):
            if reading.duct not in ducts:
                cause = message(_("Duct {duct} has no readings of the gas."), duct=reading.duct)
                yield Problem(f"substance_readings[{index}].duct", cause)
        for index, analysis in enumerate(self.analyses):
            code, place = analysis.code, f"analyses[{index}]"
            own_ducts = {each.duct for each in self.substance_readings if each.code == code}
            if code not in codes:
                yield Problem(f"{place}.code", message(_("{code} has no readings."), code=code))
            elif self.analysis_of(code) is not analysis:
                yield Problem(f"{place}.code", message(_("{name} is listed twice."), name=code))
            elif analysis.basis == "corrected" and (
                self.reference_oxygen_pct is None or own_ducts - with_oxygen
            ):
                cause = message(
                    _("A corrected reading needs the measured and the reference oxygen.")
                )
                yield Problem(f"{place}.basis", cause)
