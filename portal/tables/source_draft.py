"""A source on its way from a table's cells to the site format."""

from dataclasses import dataclass

from calculations.messages import Message, Problem, message
from portal.tables.remarks import Notes
from portal.tables.source_columns import about_field
from portal.tables.source_conventions import Conventions, Kind
from portal.tables.source_rows import Given


@dataclass
class SourceDraft:
    id: str
    cells: dict[str, Given]
    kind: Kind
    conventions: Conventions
    warnings: list[Problem]
    notes: Notes

    def figure(self, key: str) -> float:
        """0 for one that is not given."""
        cell = self.cells.get(key)
        return cell.value if cell and isinstance(cell.value, float) else 0.0

    def drop(self, *keys: str) -> None:
        for key in keys:
            self.cells.pop(key, None)

    def drop_zeros(self, *keys: str, note: Message | None = None) -> None:
        for key in keys:
            if key in self.cells and self.cells[key].value == 0:
                place = self.cells.pop(key).place
                if note:
                    self.notes.add(place, note)

    def warn(self, place: str, template: str, **values: str | float | Message) -> None:
        self.warnings.append(Problem(place, message(template, id=self.id, **values)))

    def leave_out(self, keys: tuple[str, ...], template: str) -> None:
        """Drop cells that the source cannot have, with a warning for each that holds something."""
        for key in keys:
            if (cell := self.cells.pop(key, None)) and cell.value:
                cause = message(template, id=self.id)
                self.warnings.append(Problem(cell.place, about_field(key, cause)))
