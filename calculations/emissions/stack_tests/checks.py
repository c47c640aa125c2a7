"""Whether a measurement protocol may be relied on. An error bars it; a warning does not."""

from collections.abc import Iterator
from datetime import date
from typing import Literal

from dateutil.relativedelta import relativedelta

from calculations import findings
from calculations.emissions.stack_tests.measurement import MeasurementProtocol
from calculations.messages import Message, Problem, message
from calculations.messages import gettext_noop as _

READINGS_IN_A_DUCT = 3  # II.11
CALIBRATION_YEARS = {"gas_analyser": 1, "flow": 3}  # III.5


class ProtocolFinding(findings.Finding):
    """A finding made from its problem's two parts."""

    def __init__(
        self, check: str, severity: Literal["error", "warning"], place: str, cause: Message
    ) -> None:
        super().__init__(check, findings.Severity(severity), Problem(place, cause))

    @property
    def check(self) -> str:
        return self.name


Finding = ProtocolFinding  # its released name


def check_protocol(protocol: MeasurementProtocol) -> list[Finding]:
    checks = (_readings, _ducts, _analyser, _calibration, _accreditation, _oxygen, _load)
    return [finding for check in checks for finding in check(protocol)]


def _readings(protocol: MeasurementProtocol) -> Iterator[Finding]:
    for duct in protocol.ducts:
        counts = [("gas_readings", Message(_("the gas")), len(protocol.gas_in(duct)))] + [
            (
                "substance_readings",
                message("{code}", code=code),
                len(protocol.readings_of(code, duct)),
            )
            for code in protocol.codes
        ]
        for place, subject, count in counts:
            if count < READINGS_IN_A_DUCT:
                cause = message(
                    _("Duct {duct} has {count} readings of {subject}, and needs at least {least}."),
                    duct=duct,
                    count=count,
                    subject=subject,
                    least=READINGS_IN_A_DUCT,
                )
                yield Finding("too_few_readings", "error", place, cause)


def _ducts(protocol: MeasurementProtocol) -> Iterator[Finding]:
    if protocol.duct_count not in (None, len(protocol.ducts)):
        cause = message(
            _("The source has {count} ducts, but {measured} were measured."),
            count=protocol.duct_count or 0,
            measured=len(protocol.ducts),
        )
        yield Finding("ducts_not_measured", "error", "duct_count", cause)


def _analyser(protocol: MeasurementProtocol) -> Iterator[Finding]:
    """II.10 and II.11: a substance is sampled for the laboratory, or read by an analyser."""
    if any(instrument.kind == "gas_analyser" for instrument in protocol.instruments):
        return
    unsampled = [code for code in protocol.codes if not protocol.analysis_of(code).sample_code]
    if any(reading.oxygen_pct is not None for reading in protocol.gas_readings):
        unsampled.append("O₂")
    if unsampled:
        cause = message(
            _(
                "List the analyser that measured {codes}, with its calibration. "
                "For a substance that was sampled, give the sample's code instead."
            ),
            codes=", ".join(unsampled),
        )
        yield Finding("no_analyser", "error", "instruments", cause)


def _calibration(protocol: MeasurementProtocol) -> Iterator[Finding]:
    if not any(instrument.kind == "flow" for instrument in protocol.instruments):
        cause = message(_("List the instrument that measured the flow, with its calibration."))
        yield Finding("no_flow_instrument", "error", "instruments", cause)
    for index, instrument in enumerate(protocol.instruments):
        years = CALIBRATION_YEARS[instrument.kind]
        if instrument.calibrated_on > protocol.measured_on:
            template = _("{name} was calibrated only on {day}, after the measurement.")
        elif _whole_years(instrument.calibrated_on, protocol.measured_on) >= years:
            template = _("{name} was last calibrated on {day}, which holds for {months} months.")
        else:
            continue
        day = instrument.calibrated_on.isoformat()
        cause = message(template, name=instrument.name, day=day, months=12 * years)
        yield Finding("not_calibrated", "error", f"instruments[{index}].calibrated_on", cause)


def _whole_years(start: date, end: date) -> int:
    return relativedelta(end, start).years


def _accreditation(protocol: MeasurementProtocol) -> Iterator[Finding]:
    first, last = protocol.accredited_from or date.min, protocol.accredited_until
    if last is None or not first <= protocol.measured_on <= last:
        cause = message(
            _("The laboratory held no accreditation on {day}."),
            day=protocol.measured_on.isoformat(),
        )
        yield Finding("not_accredited", "error", "measured_on", cause)


def _oxygen(protocol: MeasurementProtocol) -> Iterator[Finding]:
    if protocol.reference_oxygen_pct is None:
        return
    for duct in protocol.ducts:
        if all(reading.oxygen_pct is None for reading in protocol.gas_in(duct)):
            cause = message(
                _("Duct {duct} has no oxygen reading, so it is not corrected."), duct=duct
            )
            yield Finding("no_oxygen", "warning", "gas_readings", cause)


def _load(protocol: MeasurementProtocol) -> Iterator[Finding]:
    if protocol.load_pct < 100:
        cause = message(
            _("The test ran at {load:g} per cent load, and Art. 4.5 asks for the highest load."),
            load=protocol.load_pct,
        )
        yield Finding("part_load", "warning", "load_pct", cause)
