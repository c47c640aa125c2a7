"""The test protocol (section III), derived from the measurement protocol."""

from collections.abc import Iterator
from statistics import fmean
from typing import Annotated

from calculations import units
from calculations.emissions.stack_tests.boilers import SULPHUR_IN_SO2, desulphurisation_pct
from calculations.emissions.stack_tests.codes import formula_of
from calculations.emissions.stack_tests.gas import (
    ACTUAL_FLOW,
    CORRECTED,
    MASS_FLOW,
    MEASURED,
    NORMAL_FLOW,
    OXYGEN,
    REFERENCE_OXYGEN,
    SULPHUR_DIOXIDE,
    normal_volume_ratio,
    oxygen_factor,
)
from calculations.emissions.stack_tests.measurement import MeasurementProtocol
from calculations.messages import Message, message
from calculations.messages import gettext_noop as _
from calculations.records import Record, about

COLUMN_COUNT = 17


class AgainstLimit(Record):
    """`uncertain` marks a result that could lie on either side of its limit."""

    exceeds: bool
    uncertain: bool


class ResultRow(Record):
    """One substance in one duct. The first 17 fields are the protocol's columns, in order."""

    number: Annotated[int, about(_("Number"))]
    sample_code: Annotated[str, about(_("Sample"))]
    duct: Annotated[str, about(_("Duct"))]
    formula: Annotated[str, about(_("Chemical formula"))]
    code: Annotated[str, about(_("Substance code"))]
    substance_class: Annotated[str, about(_("Class"))]
    temperature_c: Annotated[float, about(_("Gas temperature"), units.CELSIUS)]
    duct_hpa: Annotated[float, about(_("Pressure in the duct"), units.HPA)]
    actual_m3_h: Annotated[float, about(ACTUAL_FLOW, units.M3_H)]
    normal_m3_h: Annotated[float, about(NORMAL_FLOW, units.NM3_H)]
    reference_oxygen_pct: Annotated[float | None, about(REFERENCE_OXYGEN, units.PERCENT)]
    oxygen_pct: Annotated[float | None, about(OXYGEN, units.PERCENT)]
    kg_h: Annotated[float, about(MASS_FLOW, units.KG_H)]
    measured_mg_nm3: Annotated[float | None, about(MEASURED, units.MG_NM3)]
    corrected_mg_nm3: Annotated[float, about(CORRECTED, units.MG_NM3)]
    limit_mg_nm3: Annotated[float | None, about(_("Limit"), units.MG_NM3)]
    method: Annotated[str, about(_("Method"))]

    starred: bool  # a reading was below the limit of quantification, so the mean is an upper bound
    quantified_share: float  # of the mean, from the readings that were not
    uncertainty_mg_nm3: float | None  # of column 15
    oxygen_factor: float | None  # k of note 4; None where no correction was made
    moisture_pct: float  # note 5


class SubstanceTotal(Record):
    """One substance over all the ducts of the source."""

    code: str
    g_s: float
    quantified_g_s: float
    concentration_mg_nm3: float
    uncertainty_pct: float | None
    starred: bool
    against_concentration_limit: AgainstLimit | None

    def against(self, limit_g_s: float) -> AgainstLimit:
        """The mass flow against a plan's limit."""
        return _compare(self.quantified_g_s, self.g_s, self.uncertainty_pct, limit_g_s)


class Condition(Record):
    """A limit that the protocol itself states, and how the substances that it covers stand."""

    codes: tuple[str, ...]
    value: float
    limit: float | None
    against: AgainstLimit | None
    text: Message


class ResultProtocol(Record):
    rows: tuple[ResultRow, ...]
    totals: tuple[SubstanceTotal, ...]
    conditions: tuple[Condition, ...] = ()

    @property
    def broken(self) -> list[Condition]:
        return [each for each in self.conditions if each.against and each.against.exceeds]

    def against_conditions(self, code: str) -> list[AgainstLimit]:
        return [each.against for each in self.conditions if code in each.codes and each.against]


COLUMNS = dict(list(ResultRow.model_fields.items())[:COLUMN_COUNT])


def derive_results(protocol: MeasurementProtocol) -> ResultProtocol:
    """All of one duct's substances come before the next duct's (III.3.3)."""
    measured = [
        (duct, code)
        for duct in protocol.ducts
        for code in protocol.codes
        if protocol.readings_of(code, duct)
    ]
    rows = tuple(_row(protocol, number, *each) for number, each in enumerate(measured, start=1))
    totals = tuple(
        _total(protocol, [row for row in rows if row.code == code]) for code in protocol.codes
    )
    by_code = {each.code: each for each in totals}
    conditions = (*_concentrations(protocol, rows, by_code), *_desulphurisation(protocol, by_code))
    return ResultProtocol(rows=rows, totals=totals, conditions=conditions)


def _concentrations(
    protocol: MeasurementProtocol, rows: tuple[ResultRow, ...], totals: dict[str, SubstanceTotal]
) -> Iterator[Condition]:
    """III.3.14 for a substance, and I.3.12 for the sum of a class."""
    limits = [([e.code], e.limit_mg_nm3) for e in protocol.analyses if e.limit_mg_nm3 is not None]
    limits += [(protocol.members_of(each), each.limit_mg_nm3) for each in protocol.class_limits]
    for codes, limit in limits:
        highest = sum(totals[code].concentration_mg_nm3 for code in codes)
        least = sum(_quantified([row for row in rows if row.code == code]) for code in codes)
        # The members' errors are taken to add in full.
        spread = sum(
            totals[c].concentration_mg_nm3 * (totals[c].uncertainty_pct or 0) for c in codes
        )
        text = _("{codes}: {value:.4g} mg/Nm³ against a limit of {limit:.4g} mg/Nm³.")
        yield Condition(
            codes=tuple(codes),
            value=highest,
            limit=limit,
            against=_compare(least, highest, spread / (highest or 1), limit),
            text=message(text, codes=" + ".join(codes), value=highest, limit=limit),
        )


def _desulphurisation(
    protocol: MeasurementProtocol, totals: dict[str, SubstanceTotal]
) -> Iterator[Condition]:
    if protocol.fuel_sulphur_kg_h is None:
        return
    so2, least_pct = totals[SULPHUR_DIOXIDE], protocol.least_desulphurisation_pct
    degree_pct = desulphurisation_pct(3.6 * so2.g_s, protocol.fuel_sulphur_kg_h)
    text, against = message(_("Desulphurisation is {value:.4g} per cent."), value=degree_pct), None
    if least_pct is not None:
        allowed_kg_h = protocol.fuel_sulphur_kg_h * (1 - least_pct / 100) / SULPHUR_IN_SO2
        against = so2.against(allowed_kg_h / 3.6)
        template = _("Desulphurisation is {value:.4g} per cent, and must be at least {limit:.4g}.")
        text = message(template, value=degree_pct, limit=least_pct)
    yield Condition(
        codes=(so2.code,), value=degree_pct, limit=least_pct, against=against, text=text
    )


def _quantified(rows: list[ResultRow]) -> float:
    flows = [row.normal_m3_h for row in rows]
    return fmean([row.corrected_mg_nm3 * row.quantified_share for row in rows], flows)


def _row(protocol: MeasurementProtocol, number: int, duct: str, code: str) -> ResultRow:
    gas, analysis = protocol.gas_in(duct), protocol.analysis_of(code)
    temperature_c = fmean(each.temperature_c for each in gas)
    duct_hpa = fmean(each.duct_hpa for each in gas)
    moisture_pct = fmean(each.moisture_pct for each in gas)
    actual_m3_h = fmean(each.actual_m3_h for each in gas)
    pressure_hpa = fmean(each.barometric_hpa for each in gas) + duct_hpa
    ratio = normal_volume_ratio(pressure_hpa, temperature_c, moisture_pct)

    oxygen_readings = [each.oxygen_pct for each in gas if each.oxygen_pct is not None]
    oxygen_pct = fmean(oxygen_readings) if oxygen_readings else None
    k = None
    if oxygen_pct is not None and protocol.reference_oxygen_pct is not None:
        k = oxygen_factor(oxygen_pct, protocol.reference_oxygen_pct)

    readings = protocol.readings_of(code, duct)
    mean = fmean(each.concentration_mg_m3 for each in readings)
    quantified = fmean(
        each.concentration_mg_m3 * (not each.below_quantification) for each in readings
    )
    # Undoing the analyser's correction is the same as correcting the flow (III.3.11).
    measured = mean / {"normal": 1, "actual": ratio, "corrected": k or 1}[analysis.basis]
    corrected = measured * (k or 1)
    uncertainty = analysis.uncertainty_pct
    return ResultRow(
        number=number,
        sample_code=analysis.sample_code,
        duct=duct,
        formula=analysis.formula or formula_of(code),
        code=code,
        substance_class=analysis.substance_class,
        temperature_c=temperature_c,
        duct_hpa=duct_hpa,
        actual_m3_h=actual_m3_h,
        normal_m3_h=actual_m3_h * ratio,
        reference_oxygen_pct=protocol.reference_oxygen_pct,
        oxygen_pct=oxygen_pct,
        kg_h=actual_m3_h * ratio * measured / 1e6,
        measured_mg_nm3=None if analysis.basis == "corrected" else measured,
        corrected_mg_nm3=corrected,
        limit_mg_nm3=analysis.limit_mg_nm3,
        method=analysis.method,
        starred=any(each.below_quantification for each in readings),
        quantified_share=quantified / mean if mean else 1,
        uncertainty_mg_nm3=None if uncertainty is None else corrected * uncertainty / 100,
        oxygen_factor=k,
        moisture_pct=moisture_pct,
    )


def _total(protocol: MeasurementProtocol, rows: list[ResultRow]) -> SubstanceTotal:
    """III.3.13: the ducts' concentrations, weighted by their flows."""
    analysis = protocol.analysis_of(rows[0].code)
    flows = [row.normal_m3_h for row in rows]
    concentration = fmean([row.corrected_mg_nm3 for row in rows], flows)
    quantified = _quantified(rows)
    comparison = None
    if analysis.limit_mg_nm3 is not None:
        comparison = _compare(
            quantified, concentration, analysis.uncertainty_pct, analysis.limit_mg_nm3
        )
    return SubstanceTotal(
        code=analysis.code,
        g_s=sum(row.kg_h for row in rows) / 3.6,
        quantified_g_s=sum(row.kg_h * row.quantified_share for row in rows) / 3.6,
        concentration_mg_nm3=concentration,
        uncertainty_pct=analysis.uncertainty_pct,
        starred=any(row.starred for row in rows),
        against_concentration_limit=comparison,
    )


def _compare(low: float, high: float, uncertainty_pct: float | None, limit: float) -> AgainstLimit:
    """A starred reading may be anything down to 0, so it cannot prove an exceedance."""
    margin = (uncertainty_pct or 0) / 100
    highest_allowed = limit * (1 + 1e-9)  # a result at the limit must not fail by rounding
    return AgainstLimit(
        exceeds=low > highest_allowed,
        uncertain=low * (1 - margin) <= highest_allowed < high * (1 + margin),
    )
