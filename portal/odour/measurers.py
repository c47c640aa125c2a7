"""Art. 9: a measurement counts only if its measurer held a valid credential on that day."""

from collections.abc import Iterator
from functools import cache

from calculations.messages import InputError, Message, Problem, message
from calculations.messages import gettext_noop as _
from portal.core.clock import today
from portal.credentials.models import Credential, Kind, Status
from portal.credentials.rules import IN_THE_FUTURE
from portal.plans.content.odour import INDEX, AirSample, Odour, WaterSample

Sample = AirSample | WaterSample

_WRONG_KIND = {
    Kind.LABORATORY: _("{number} is a laboratory's. An odour index needs an odour judge."),
    Kind.JUDGE: _("{number} is an odour judge's. A substance needs a laboratory."),
}
_NOT_VALID = {
    Status.NOT_YET: _("{number} had not been issued on {day}, so this does not count."),
    Status.LAPSED: _("{number} had lapsed on {day}, so this does not count."),
    Status.CANCELLED: _("{number} had been cancelled by {day}, so this does not count."),
}


class Measurers:
    """Asks the register once for each number."""

    def __init__(self) -> None:
        self.numbered = cache(Credential.objects.prefetch_related("applications").numbered)

    def objection_to(self, sample: Sample) -> Message | None:
        if sample.measured_on > today():
            return message(IN_THE_FUTURE)
        credential = self.numbered(sample.credential)
        if credential is None:
            return message(
                _("No credential has this number. A number looks like LAB-00001 or OJ-00002.")
            )
        if (credential.kind == Kind.JUDGE) != (sample.subject == INDEX):
            return message(_WRONG_KIND[credential.kind], number=credential.number)
        if text := _NOT_VALID.get(credential.status_on(sample.measured_on)):
            return message(text, number=credential.number, day=str(sample.measured_on))
        return None


def objections(section: Odour, prefix: str = "") -> Iterator[tuple[Sample, Problem]]:
    measurers = Measurers()
    for table in ("air", "water"):
        for row, sample in enumerate(getattr(section, table)):
            if cause := measurers.objection_to(sample):
                cell = "measured_on" if cause.template == IN_THE_FUTURE else "credential"
                yield sample, Problem(f"{prefix}{table}[{row}].{cell}", cause)


def require_credentials(section: Odour, stored: Odour, prefix: str = "") -> None:
    """A row that was accepted once never blocks a later edit. The assessment leaves it out."""
    accepted = {*stored.air, *stored.water}
    if problems := [each for sample, each in objections(section, prefix) if sample not in accepted]:
        raise InputError(problems)
