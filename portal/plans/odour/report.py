"""An odour assessment as frozen data, which a submission keeps."""

from datetime import date
from typing import Literal

from calculations.messages import Message
from calculations.methods import Outcome
from calculations.records import Record
from portal.plans.odour.standards import Standards


class Measurement(Record):
    value: float
    day: date
    credential: str
    holder: str


class Assessed(Record):
    """One place and subject. Where there is no limit, `statement` says why."""

    medium: Literal["outlet", "boundary", "water"]
    place: str
    subject: str
    measurement: Measurement | None = None
    statement: Message | None = None
    unit: str = ""  # of `limit` and `measured`; an index has none
    limit: float | None = None
    measured: float | None = None
    passes: bool | None = None
    cut_pct: float | None = None
    height_needed_m: float | None = None
    building: str = ""
    outcome: Outcome | None = None


class OdourReport(Record):
    standards: Standards
    rows: tuple[Assessed, ...]
    notes: tuple[Message, ...]

    @property
    def exceedances(self) -> int:
        return sum(row.passes is False for row in self.rows)
