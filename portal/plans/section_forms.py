"""The forms of a plan's pages: what is needed is marked, and an empty cell refuses nothing."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.translation import gettext as _
from pydantic import create_model

from calculations.messages import InputError, Problem
from calculations.records import Record, parse
from portal.catalogue.naming import SubstanceNames
from portal.plans.checks.completeness import needed_in
from portal.plans.content import SECTIONS
from portal.plans.known import Known
from portal.plans.matching import match_rows
from portal.plans.models import Plan
from portal.plans.pictures import MAX_PICTURE_BYTES, store_picture
from portal.plans.renaming import (
    free_release_number,
    free_source_numbers,
    referred_releases,
    referred_sources,
)
from portal.plans.stack_rows import RENUMBERED, keep_substances_with_their_stacks, tidy
from portal.plans.stack_table import OF_A_STACK, StackRow, Stacks, StackTable
from portal.plans.unfinished import (
    WAITING_STACKS,
    Unfinished,
    UnfinishedRow,
    as_on_the_page,
    as_row,
)
from portal.tables.numbers import is_blank
from portal.web.forms import posted
from portal.web.names import SEPARATOR, Names
from portal.web.record_fields import label_of, typed
from portal.web.record_forms import RecordForm
from portal.web.record_tables import RecordTable, Suggestions

PICTURES = ("site_plan", "situational_map")
_CELL = re.compile(r"(\w+)\[(\d+)\](?:\.(\w+))?")


def suggestions_for(plan: Plan) -> Suggestions:
    return {
        "code": SubstanceNames(),
        "source": Names({each.number: each.name for each in plan.content.layout.sources}),
        "release": Names({str(each.number): each.name for each in plan.content.releases.sources}),
    }


class PatientForm(RecordForm[Any]):
    """Sets aside the rows that only lack a cell, and shows them again until they are whole.

    `places` gives each table's place in the plan. `unfinished` holds what to keep after a save.
    """

    def start(self, plan: Plan, places: dict[str, str]) -> None:
        self.plan, self.places = plan, places
        self.unfinished: Unfinished = {place: [] for place in places.values()}
        self._kept = {name: list(range(len(table.rows))) for name, table in self.tables.items()}
        self.unclear: list[Problem] = []  # cells whose meaning an edit has left in doubt
        self._empty: dict[tuple[str, int], dict[str, str]] = {}
        for name, table in self.tables.items() if not self.is_bound else ():
            for row in plan.unfinished.get(places[name], []):
                index = table.insert(row["row"], row["cells"])
                table.errors |= {(index, column): _("Still to give.") for column in row["empty"]}

    def companions(self, name: str, row: int) -> Iterable[int]:
        """The rows that mean nothing without each other."""
        return [row]

    def record_from(self, values: dict[str, Any], is_readable: bool) -> Any:
        if self.unclear:
            raise InputError(self.unclear)
        while True:
            kept = {name: [values[name][i] for i in rows] for name, rows in self._kept.items()}
            try:
                record = parse(self.record_type, values | kept)
            except InputError as error:
                problems = self.as_typed(error).problems
                cells = [self._empty_cell(each) for each in problems]
                if not is_readable or not all(cells):
                    raise InputError(problems) from None
                self._set_aside([cell for cell in cells if cell])
            else:
                self._note_unfinished()
                return record

    def as_typed(self, error: InputError) -> InputError:
        """With the rows numbered as on the page, where those set aside count too."""

        def moved(problem: Problem) -> Problem:
            cell = _CELL.match(problem.place)
            if not cell or int(cell[2]) >= len(rows := self._kept.get(cell[1], [])):
                return problem
            place = problem.place.replace(f"[{cell[2]}]", f"[{rows[int(cell[2])]}]", 1)
            return Problem(place, problem.cause)

        return InputError(map(moved, error.problems))

    def _empty_cell(self, problem: Problem) -> tuple[str, int, str] | None:
        cell = _CELL.fullmatch(problem.place)
        if cell and is_blank(self.tables[cell[1]].cells(int(cell[2])).get(cell[3], "?")):
            return cell[1], int(cell[2]), cell[3]
        return None

    def _set_aside(self, cells: Sequence[tuple[str, int, str]]) -> None:
        for name, row, column in cells:
            title = next(c.field.title for c in self.tables[name].columns if c.name == column)
            for each in self.companions(name, row):
                self._empty.setdefault((name, each), {})
            self._empty[name, row][column] = title or column
        for name, rows in self._kept.items():
            rows[:] = [row for row in rows if (name, row) not in self._empty]

    def _note_unfinished(self) -> None:
        for (name, row), empty in sorted(self._empty.items()):
            title = self.record_type.model_fields[name].title or name
            cells = self.tables[name].cells(row)
            entry = UnfinishedRow(row=row, cells=cells, table=title, empty=empty)
            self.unfinished[self.places[name]].append(entry)


@cache
def _joined(names: tuple[str, ...]) -> type[Record]:
    """One record with the fields and rules of several sections, whose field names all differ."""
    types: Any = tuple(SECTIONS[name].annotation for name in reversed(names))
    return create_model("Sections", __base__=types) if len(names) > 1 else types[0]


class SectionsForm(PatientForm):
    def __init__(
        self, request: HttpRequest, plan: Plan, names: tuple[str, ...], known: Sequence[Known]
    ) -> None:
        self.sections = {name: getattr(plan.content, name) for name in names}
        self.origins = [each.origin for each in known if each.origin and each.values]
        self.suggested = {name for each in known if each.origin for name in each.values}
        stored = {
            key: value
            for each in self.sections.values()
            for key, value in each.model_dump().items()
        }
        wanted = {"background": ["code"], "releases": ["code", "source", "release"]}
        keys = [key for name in names for key in wanted.get(name, [])]
        offered = suggestions_for(plan) if keys else {}
        super().__init__(
            _joined(names),
            posted(request),
            stored=stored | {key: value for each in known for key, value in each.values.items()},
            without=PICTURES,
            suggestions={key: offered[key] for key in keys},
        )
        owners = {
            key: name for name, each in self.sections.items() for key in type(each).model_fields
        }
        self.start(plan, {table: f"{owners[table]}.{table}" for table in self.tables})
        self.needed = {field for name in names for field in needed_in(name)}
        if "drawings" in names:
            self._ask_for_pictures(request)
        for name in self.needed & self.fields.keys():
            self.fields[name].widget.attrs["aria-required"] = "true"
        if "sources" in self.tables:
            self.tables["sources"].needed.discard("number")
        if self.is_bound and "layout" in names:
            _number_sources(self.tables["sources"], plan)
        if self.is_bound and "releases" in names:
            self._number_releases()

    def _ask_for_pictures(self, request: HttpRequest) -> None:
        self.files = request.FILES
        for name in PICTURES:
            self.fields[name] = forms.FileField(
                label=label_of(self.record_type.model_fields[name]),
                help_text=_("A PNG or JPEG picture of up to 10 MB."),
                required=False,
                widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
            )

    def _number_releases(self) -> None:
        """Then the other tables may name a release source that is new on this page."""
        table, sources, names = self.tables["sources"], self.suggestions["source"], Names()
        assert isinstance(sources, Names)
        fugitive = {each.number for each in self.plan.content.layout.sources if each.is_fugitive}
        rows = [table.cells(index) for index in range(len(table.rows))]
        taken = {int(row["number"]) for row in rows if re.fullmatch("[0-9]{1,9}", row["number"])}
        taken |= referred_releases(self.plan.content)
        for index, row in enumerate(rows):
            is_fugitive = sources.key_of(row["source"]) in fugitive
            number = row["number"] or str(free_release_number(taken, is_fugitive))
            table.put(index, "number", number)
            names[number] = row["name"]
        self._follow_releases(names)
        self.suggestions = {**self.suggestions, "release": names}
        for each in self.tables.values():
            each.suggestions = self.suggestions

    def _follow_releases(self, names: Names) -> None:
        """A cell that was left as it was shown keeps its release source, if that is renumbered."""
        typed_rows = self.tables["sources"]
        stored = map(dict, self.plan.content.releases.sources)
        old = as_on_the_page("releases.sources", stored, self.plan.unfinished)
        new = [
            as_row("releases.sources", typed_rows.cells(index))
            for index in range(len(typed_rows.rows))
        ]
        matching = match_rows(old, new, "number", ("source",))
        before = {str(row["number"]): row["name"] for row in old}
        numbers = {
            str(old[was]["number"]): str(new[now]["number"])
            for was, now in matching.pairs.items()
            if old[was]["number"] not in matching.unclear
        }
        for table in (self.tables["rates"], self.tables["devices"]):
            for index in range(len(table.rows)):
                number, _mark, name = table.cells(index)["release"].partition(SEPARATOR)
                if before.get(number) != name or numbers.get(number) == number:
                    continue
                # Between namesakes, nothing shows whether the cell has been mended by hand.
                if number in numbers and names.get(number) != name:
                    table.put(index, "release", names.shown(numbers[number]))
                elif number in names:
                    self.unclear.append(Problem(f"{table.name}[{index}].release", RENUMBERED))

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        for name in PICTURES if self.errors or self.complaints else ():
            if name in self.files and name not in self.errors:
                self.add_error(name, _("Choose this file again: the page was not saved."))
        return cleaned

    def edited(self) -> dict[str, Record]:
        values = dict(self.record)
        for name in PICTURES if "drawings" in self.sections else ():
            values[name] = getattr(self.sections["drawings"], name)
            if isinstance(file := self.cleaned_data[name], UploadedFile):
                content = file.read(MAX_PICTURE_BYTES + 1)
                values[name] = store_picture(self.plan.facility, file.name or "", content, name)
        return {
            name: stored.model_copy(update={key: values[key] for key in type(stored).model_fields})
            for name, stored in self.sections.items()
        }

    @property
    def groups(self) -> list[dict[str, Any]]:
        """Each section's own inputs and tables."""
        return [
            {
                "name": name,
                "title": SECTIONS[name].title,
                "fields": [field for field in self if field.name in type(each).model_fields],
                "tables": [t for t in self.tables.values() if t.name in type(each).model_fields],
            }
            for name, each in self.sections.items()
        ]


class StacksForm(PatientForm):
    needed = frozenset({"sources"})

    def __init__(self, request: HttpRequest, plan: Plan) -> None:
        self.stacks = Stacks(plan.content)
        stored = plan.content.layout.model_dump() | {"sources": list(self.stacks.rows())}
        offered = {"code": SubstanceNames()}
        super().__init__(StackTable, posted(request), stored=stored, suggestions=offered)
        self.start(
            plan, {name: f"layout.{name}" for name in self.tables} | {"sources": WAITING_STACKS}
        )
        table = self.tables["sources"]
        table.needed = {"height_m", "x", "y", "code", "g_s"}
        table.heads = OF_A_STACK
        if self.is_bound:
            tidy(table)
            shown = [
                {name: typed(row.get(name)) for name in StackRow.model_fields}
                for row in stored["sources"]
            ]
            for row in plan.unfinished.get(self.places["sources"], ()):
                shown.insert(row["row"], row["cells"])
            self.unclear += keep_substances_with_their_stacks(table, shown)
            _number_sources(table, plan, continues=OF_A_STACK)

    def companions(self, name: str, row: int) -> Iterable[int]:
        if name != "sources":
            return [row]
        numbers = [cells[0].strip() for cells in self.tables[name].rows]
        return [index for index, number in enumerate(numbers) if number == numbers[row]]

    def edited(self) -> dict[str, Record]:
        try:
            return self.stacks.edited(self.record)
        except InputError as error:
            raise self.as_typed(error) from None


def _number_sources(table: RecordTable, plan: Plan, continues: Sequence[str] = ()) -> None:
    """A row with no number gets a new one, or the last one if none of `continues` is filled.

    Below an empty row it gets a new one too, since that may have been its stack.
    """
    rows = [table.cells(index) for index in range(len(table.rows))]
    waiting = [row["cells"] for each in plan.unfinished.values() for row in each]
    taken = [row.get("number", "") for row in (*rows, *waiting)]
    taken += [each.number for each in plan.content.layout.sources]
    taken += referred_sources(plan.content)
    free, number = free_source_numbers(taken), ""
    for index, row in enumerate(rows):
        is_further = number and continues and not any(row[name] for name in continues)
        is_further = is_further and index not in table.after_gaps
        number = row["number"] or (number if is_further else next(free))
        table.put(index, "number", number)
