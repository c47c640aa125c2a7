"""The working of a calculation, kept so that a reviewer can follow it line by line."""

from dataclasses import dataclass, field

from calculations.messages import Message
from calculations.records import Record


class Step(Record):
    """One formula as it was applied. `label`, `unit` and `origin` are marked for translation."""

    label: str
    subject: str = ""  # the row that the step is about, in the user's own words
    formula: str
    values: dict[str, float]
    result: float
    unit: str
    origin: str
    clause: str = ""  # the formula's, table's or article's number in the origin

    @property
    def values_text(self) -> str:
        return "; ".join(f"{symbol} = {value:.6g}" for symbol, value in self.values.items())


@dataclass
class Working:
    """What a method writes down as it goes."""

    origin: str
    steps: list[Step] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    indicative: bool = False

    def step(
        self,
        label: str,
        formula: str,
        values: dict[str, float],
        result: float,
        unit: str = "",
        clause: str = "",
        *,
        subject: str = "",
    ) -> float:
        """Write a step down and hand its result back, so that the two cannot differ."""
        self.steps.append(
            Step(
                label=label,
                subject=subject,
                formula=formula,
                values=values,
                result=result,
                unit=unit,
                origin=self.origin,
                clause=clause,
            )
        )
        return result

    def note(self, template: str, /, **values: str | int | float | Message) -> None:
        note = Message(template, values)
        if note not in self.notes:
            self.notes.append(note)

    def mark_indicative(self, reason: str) -> None:
        """The result rests on a figure that could not be confirmed."""
        self.indicative = True
        self.note(reason)
