"""Kinds of input that many methods share."""

from collections.abc import Mapping
from typing import Any, get_args, get_origin

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from pydantic.fields import FieldInfo

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import Record, about


def _explain_per_cent(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(given)
    except ValidationError as error:
        if error.errors()[0]["type"].startswith("less_than") and 1 < float(given) <= 100:
            raise refusal(
                "",
                _("This is a fraction from 0 to 1. For {given:g} per cent, enter {fraction:g}."),
                given=float(given),
                fraction=float(given) / 100,
            ) from None
        raise


NOT_PER_CENT = WrapValidator(_explain_per_cent)


def fraction(label: str, *, hint: str = "") -> Any:
    """Describe a share: `Annotated[float, fraction(_("Water")), NOT_PER_CENT]`."""
    return about(label, units.FRACTION, hint=hint, ge=0, le=1)


def per_cent(label: str, *, hint: str = "") -> Any:
    return about(label, units.PERCENT, hint=hint, ge=0, le=100)


def choice(label: str, labels: Mapping[Any, str], *, hint: str = "") -> Any:
    """Describe a Literal or an enum, with a label for each of its values."""
    extra: dict[str, Any] = {"choices": {str(value): text for value, text in labels.items()}}
    return Field(title=label, description=hint or None, json_schema_extra=extra)


def choices_of(field: FieldInfo) -> dict[str, str]:
    """Each value of a choice with its label; empty for any other field."""
    extra: Any = field.json_schema_extra
    return dict(extra.get("choices", {})) if isinstance(extra, dict) else {}


def require_together(**inputs: object) -> None:
    """Refuse optional inputs of which only some are given."""
    given = [name for name, value in inputs.items() if value is not None]
    for name in inputs:
        if given and name not in given:
            raise refusal(name, _("This is required when {other} is given."), other=given[0])


def row_type_of(field: FieldInfo) -> type[Record] | None:
    """The Record of an input that is a list of rows."""
    return get_args(field.annotation)[0] if get_origin(field.annotation) is tuple else None


def is_numeric(field: FieldInfo) -> bool:
    return bool({int, float} & {field.annotation, *get_args(field.annotation)})
