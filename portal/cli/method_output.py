"""Methods, their inputs and their outcomes as readable tables."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from rich import box
from rich.console import Console
from rich.table import Table

from calculations.methods import Method, Outcome
from calculations.methods.inputs import choices_of, row_type_of
from calculations.records import unit_of

_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def print_methods(methods: Iterable[Method]) -> None:
    _print_table(("Method", "Gives"), ((method.name, method.title) for method in methods))
    _console().print("tlve method NAME --describe lists a method's inputs.")


def print_inputs(method: Method) -> None:
    _console().print(f"{method.title}\n{method.origin}")
    _print_table(("Input", "Meaning", "Unit", "Range", "Default"), _input_rows(method.inputs))


def print_outcome(method: Method, outcome: Outcome) -> None:
    console = _console()
    console.print(f"{method.title}{' (indicative)' if outcome.indicative else ''}")
    fields = method.results.model_fields
    _print_table(
        ("Result", "Meaning", "Value", "Unit"),
        (
            (name, fields[name].title or "", _shown(value), unit_of(fields[name]))
            for name, value in outcome.results.items()
            if value is not None and not isinstance(value, list)
        ),
    )
    for rows in outcome.results.values():
        if isinstance(rows, list) and rows:
            _print_table(list(rows[0]), (map(_shown, row.values()) for row in rows))
    _print_table(
        ("Step", "Formula and values", "Result", "Ref."),
        (
            (
                f"{step.label}\n{step.subject}".strip(),
                f"{step.formula}\n{step.values_text}".strip(),
                f"{_shown(step.result)} {step.unit}",
                step.clause,
            )
            for step in outcome.working
        ),
    )
    for note in outcome.notes:
        console.print(f"Note: {note}")
    console.print(f"Origin: {method.origin}. This is not Georgian law.")


def _input_rows(record_type: type[BaseModel], prefix: str = "") -> Iterator[Sequence[str]]:
    for name, field in record_type.model_fields.items():
        meaning = ". ".join(filter(None, (field.title, field.description)))
        default = "required" if field.is_required() else _shown(field.default)
        yield prefix + name, meaning, unit_of(field), _range(field), default
        if row_type := row_type_of(field):
            yield from _input_rows(row_type, "  ")


def _range(field: FieldInfo) -> str:
    bounds = [
        f"{sign} {getattr(limit, name):g}"
        for limit in field.metadata
        for name, sign in _BOUNDS.items()
        if hasattr(limit, name)
    ]
    return ", ".join(bounds or choices_of(field))


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value in (None, ()) else str(value)


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)


def _print_table(titles: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, title in enumerate(titles):
        table.add_column(title, overflow="fold", no_wrap=index == 0 and title != "Step")
    for row in rows:
        table.add_row(*row)
    _console().print(table)
