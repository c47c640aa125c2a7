"""R, the share of the solvent that a device keeps from the air, and the conditions of its test."""

from typing import Annotated

from calculations import units
from calculations.emissions.solvents.records import VOC_PROCEDURE, GasStream
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working, method
from calculations.methods.inputs import require_together
from calculations.records import Record, about

REDUCTION = _("Overall reduction")

RUNS = 3
RUN_MINUTES = 60
RUN_SAMPLE_M3 = 0.003
MATERIAL_SAMPLE_L = 1


class Run(Record):
    minutes: Annotated[float, about(_("Sampling time"), units.MINUTES, gt=0, le=1440)]
    sample_m3: Annotated[float, about(_("Dry sample volume"), units.M3, gt=0, le=1000)]


class Conditions(Record):
    passes: Annotated[bool, about(_("The conditions are met"))]


def destroyed_fraction(work: Working, streams: tuple[GasStream, ...]) -> float:
    """2.111.3(c)(2)(i)."""
    inlet, outlet, uncaptured = (
        sum(each.carbon_ppm * each.flow_nm3_h for each in streams if each.position == position)
        for position in ("inlet", "outlet", "uncaptured")
    )
    positions = {stream.position for stream in streams}
    if not inlet or "outlet" not in positions:
        raise refusal("streams", _("Give the streams that enter the device and leave it."))
    if outlet > inlet:
        raise refusal("streams", _("More solvent leaves the device than enters it."))
    if "uncaptured" not in positions:
        work.note(_("No stream goes straight to the air. That holds only in a total enclosure."))
    capture = work.step(
        _("Share captured"),
        "F = ΣCb·Qb/(ΣCb·Qb + ΣCf·Qf)",
        {"ΣCb·Qb": inlet, "ΣCf·Qf": uncaptured},
        inlet / (inlet + uncaptured),
        clause="3(c)(2)",
    )
    destruction = work.step(
        _("Share destroyed"),
        "E = (ΣCb·Qb − ΣCa·Qa)/ΣCb·Qb",
        {"ΣCb·Qb": inlet, "ΣCa·Qa": outlet},
        (inlet - outlet) / inlet,
        clause="3(c)(2)",
    )
    values = {"E": destruction, "F": capture}
    return work.step(REDUCTION, "R = E·F", values, destruction * capture, clause="3(c)(2)")


@method("solvent-test-conditions", _("Conditions of a solvent device's test"), VOC_PROCEDURE)
def solvent_test_conditions(
    work: Working,
    *,
    runs: Annotated[tuple[Run, ...], about(_("Runs"), max_length=50)],
    material_sample_l: Annotated[
        float | None, about(_("Sample of the material"), units.LITRES, gt=0, le=1000)
    ] = None,
    temperature_c: Annotated[
        float | None, about(_("Temperature of the incinerator"), units.CELSIUS, ge=0, le=2500)
    ] = None,
    thermometer_error_c: Annotated[
        float | None, about(_("Error of its thermometer"), units.CELSIUS, ge=0, le=500)
    ] = None,
) -> Conditions:
    """2.111.4(a)(2) and 2.111.5(b) and (c). Each unmet condition leaves a note."""
    require_together(temperature_c=temperature_c, thermometer_error_c=thermometer_error_c)
    work.step(_("Runs"), "n", {}, len(runs), clause="5(c)")
    if len(runs) < RUNS:
        work.note(_("There are {count} runs, and {least} are needed."), count=len(runs), least=RUNS)
    for number, run in enumerate(runs, start=1):
        if run.minutes < RUN_MINUTES:
            short = _("Run {run} lasted less than {least} minutes.")
            work.note(short, run=number, least=RUN_MINUTES)
        if run.sample_m3 < RUN_SAMPLE_M3:
            work.note(_("Run {run} drew less than {least} m³."), run=number, least=RUN_SAMPLE_M3)
    if material_sample_l is not None and material_sample_l < MATERIAL_SAMPLE_L:
        work.note(_("The sample of the material is less than a litre."))
    if temperature_c is not None and thermometer_error_c is not None:
        allowed = work.step(
            _("Error allowed in the thermometer"),
            "Δ = max(0.0075·t, 2.5)",
            {"t": temperature_c},
            max(0.75 * temperature_c / 100, 2.5),
            units.CELSIUS,
            "4(a)(2)",
        )
        if thermometer_error_c > allowed:
            work.note(_("The thermometer must be true to {allowed:g} °C."), allowed=allowed)
    return Conditions(passes=not work.notes)
