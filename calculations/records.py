"""Frozen, validated records whose fields carry a label, a unit and a range.

Forms, API schemas and error messages are all derived from these declarations.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from calculations.messages import InputError, Message, Problem, refusal
from calculations.messages import gettext_noop as _

MAX_PROBLEMS = 50
# Each value, and more so each fault, takes a hundred times the memory of its text.
MAX_JSON_VALUES = 1_000_000
MAX_JSON_ENTRIES = 20_000
_MOST_FAULTS_TO_READ = 100_000


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


RecordT = TypeVar("RecordT", bound=BaseModel)


def about(label: str, unit: str = "", *, hint: str = "", **limits: Any) -> Any:
    """Describe a field: `height_m: Annotated[float, about(_("Height"), units.M, ge=0)]`."""
    extra: dict[str, Any] | None = {"unit": unit} if unit else None
    return Field(title=label, description=hint or None, json_schema_extra=extra, **limits)


def unit_of(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    return str(extra.get("unit", "")) if isinstance(extra, dict) else ""


def parse(record_type: type[RecordT], data: object) -> RecordT:
    """Validate plain data, or raise an InputError that names each field and cause."""
    try:
        return record_type.model_validate(data)
    except ValidationError as error:
        raise InputError(problems_in(error)) from None


def load_json(content: bytes | str) -> Any:
    """Read JSON in any Unicode encoding, with or without a byte-order mark."""
    marks: Sequence[Any] = ",[{" if isinstance(content, str) else b",[{"
    if sum(map(content.count, marks)) > MAX_JSON_VALUES:
        cause = _("The JSON has too many values. The limit is {most:,}.")
        raise refusal("", cause, most=MAX_JSON_VALUES)
    try:
        return json.loads(content, object_pairs_hook=_checked_object)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise refusal(
            "",
            _("This is not valid JSON at line {line}, column {column}: {cause}."),
            line=error.lineno,
            column=error.colno,
            cause=error.msg,
        ) from None
    except UnicodeDecodeError as error:
        raise refusal(
            "", _("Byte {position} is not UTF-8. Save the file as UTF-8."), position=error.start
        ) from None
    except (RecursionError, ValueError):
        raise refusal("", _("The JSON is nested too deeply, or a number is too long.")) from None


def _checked_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise refusal(key, _("This key is given twice in one object."))
        if isinstance(value, list | dict) and len(value) > MAX_JSON_ENTRIES:
            raise refusal(key, _CAUSES["too_long"], max_length=MAX_JSON_ENTRIES)
        mapping[key] = value
    return mapping


_CAUSES = {
    "missing": _("This is required."),
    "extra_forbidden": _("This key is unknown. Check its spelling."),
    "greater_than": _("Must be above {gt:g}, but is {given}."),
    "greater_than_equal": _("Must be at least {ge:g}, but is {given}."),
    "less_than": _("Must be below {lt:g}, but is {given}."),
    "less_than_equal": _("Must be at most {le:g}, but is {given}."),
    "literal_error": _("Must be {expected}, but is {given}."),
    "enum": _("Must be {expected}, but is {given}."),
    "too_short": _("Needs at least {min_length} entries, but has {actual_length}."),
    "too_long": _("May have at most {max_length} entries."),
    "string_too_short": _("Must not be empty."),
    "string_too_long": _("May be at most {max_length} characters long."),
    "string_pattern_mismatch": _("{given} does not have the expected form."),
}
_EXPECTED_TYPES = {
    ("float", "finite"): _("Must be a number, but is {given}."),
    ("int",): _("Must be a whole number, but is {given}."),
    ("string",): _("Must be text, but is {given}."),
    ("bool",): _("Must be true or false, but is {given}."),
    ("date",): _("Must be a date such as 2026-01-31, but is {given}."),
    ("tuple", "list"): _("Must be a list, but is {given}."),
    ("model", "dict"): _("Must be an object with named fields, but is {given}."),
}


def problems_in(error: ValidationError) -> list[Problem]:
    if (count := error.error_count()) > _MOST_FAULTS_TO_READ:
        cause = _("There are {count:,} faults. Check that this is the right kind of file.")
        return [Problem("", Message(cause, {"count": count}))]
    details = error.errors(include_url=False)
    # A list whose entries fail is also reported as too short, which would only mislead.
    failed = {detail["loc"][:n] for detail in details for n in range(len(detail["loc"]))}
    return [
        problem
        for detail in details[:MAX_PROBLEMS]
        if not (detail["type"] == "too_short" and detail["loc"] in failed)
        for problem in _explain(detail)
    ]


def _explain(detail: ErrorDetails) -> Iterator[Problem]:
    context = detail.get("ctx", {})
    raised = context.get("error")
    if isinstance(raised, InputError):
        for problem in raised.problems:
            yield Problem(place_of([*detail["loc"], problem.place]), problem.cause)
        return
    template = _CAUSES.get(detail["type"]) or next(
        (text for kinds, text in _EXPECTED_TYPES.items() if detail["type"].startswith(kinds)),
        _("{given} cannot be used here."),
    )
    values = {
        name: value for name, value in context.items() if isinstance(value, str | int | float)
    }
    given = _shown(detail["input"])
    yield Problem(place_of(detail["loc"]), Message(template, {**values, "given": given}))


def place_of(path: Sequence[str | int]) -> str:
    """`("sources", 2, "x")` as `sources[2].x`."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in path if step != "")
    return "".join(steps).replace(".[", "[").removeprefix(".")


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return "{…}"
    if isinstance(value, list | tuple):
        return "[…]"
    text = json.dumps(value, ensure_ascii=False, default=str)
    text = text.encode(errors="replace").decode()  # a lone surrogate cannot be printed
    return text if len(text) <= 60 else f"{text[:59]}…"
