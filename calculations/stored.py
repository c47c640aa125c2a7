"""Reading what a release stored, whatever today's rules for new input say of it."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import RecordT

Data = dict[str, Any]
Reader = Callable[[Data], Data]


def as_written(data: Data) -> Data:
    """The reader of a format that has since gained only fields with defaults."""
    return data


def read_stored(
    record_type: type[RecordT], stored: str | Data, readers: Mapping[str, Reader]
) -> RecordT:
    """`readers` has a function for each format, which gives its data today's shape."""
    data = json.loads(stored) if isinstance(stored, str) else stored
    written_as = data.get("format", next(iter(readers)))
    if written_as not in readers:
        cause = _("This record has the format {format}, which comes from a newer release.")
        raise refusal("format", cause, format=str(written_as))
    return _record(record_type, readers[written_as](data))


def _record(record_type: type[RecordT], data: Data) -> RecordT:
    """A part that today's ranges or rules would refuse is kept as it was written."""
    try:
        return record_type.model_validate(data)
    except ValidationError:
        fields = record_type.model_fields
        values = {
            name: _value(fields[name].annotation, data[name]) for name in fields.keys() & data
        }
        return record_type.model_construct(**values)


def _value(annotation: Any, value: Any) -> Any:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if value is None:
        return None
    if origin is Annotated:
        return _value(arguments[0], value)
    if origin in (Union, UnionType) and len(arguments) == 2 and type(None) in arguments:
        return _value(next(each for each in arguments if each is not type(None)), value)
    if origin is tuple and arguments[-1] is Ellipsis:
        return tuple(_value(arguments[0], each) for each in value)
    if origin is dict:
        return {key: _value(arguments[1], each) for key, each in value.items()}
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return _record(annotation, value)
    try:
        return _adapter(annotation).validate_python(value)
    except ValidationError:
        return value


@cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)
