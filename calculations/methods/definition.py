"""What a method is, and how it is derived from a typed function."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, get_type_hints

from pydantic import ValidationError, create_model

from calculations.messages import Message, Translate, refusal
from calculations.messages import gettext_noop as _
from calculations.methods.inputs import is_numeric, row_type_of
from calculations.methods.working import Step, Working
from calculations.records import Record, parse


class RateStage(StrEnum):
    """Where on its way to the air a method's `g_s` and `t_year` are taken."""

    BEFORE_TRAPPING = "before_trapping"  # once the method's `trapping_inputs` are left out
    AFTER_TRAPPING = "after_trapping"


class Outcome(Record):
    """A method's answer. A result is None where its formula does not apply; a note says why."""

    method: str
    inputs: dict[str, Any]
    results: dict[str, Any]
    working: tuple[Step, ...]
    notes: tuple[Message, ...] = ()
    indicative: bool = False


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    origin: str
    function: Callable[..., Record]
    rate: RateStage | None = None
    trapping_inputs: tuple[str, ...] = ()
    substance_code: str | None = None  # what the method is usually used for

    @cached_property
    def inputs(self) -> type[Record]:
        return self._input_model(without=())

    @cached_property
    def release_inputs(self) -> type[Record]:
        """The inputs that a plan asks for: it applies its own trapping devices afterwards."""
        return self._input_model(without=self.trapping_inputs)

    @cached_property
    def results(self) -> type[Record]:
        return get_type_hints(self.function)["return"]

    def description(self, translate: Translate = str) -> dict[str, Any]:
        """For a program to read. Inputs and results are JSON Schemas, with units and ranges."""
        return {
            "name": self.name,
            "title": translate(self.title),
            "origin": translate(self.origin),
            "rate": self.rate,
            "inputs": self.inputs.model_json_schema(),
            "results": self.results.model_json_schema(),
        }

    def run(self, inputs: Mapping[str, object]) -> Outcome:
        _refuse_flags_for_numbers(self.inputs, inputs)
        given = parse(self.inputs, inputs)
        work = Working(self.origin)
        try:
            results = self.function(work, **dict(given))
        except (ArithmeticError, ValidationError):  # a step or a result is not finite
            raise refusal(
                "", _("An input is too large or too small to calculate with. Check the units.")
            ) from None
        return Outcome(
            method=self.name,
            inputs=given.model_dump(mode="json"),
            results=results.model_dump(mode="json"),
            working=tuple(work.steps),
            notes=tuple(work.notes),
            indicative=work.indicative,
        )

    def _input_model(self, without: tuple[str, ...]) -> type[Record]:
        hints = get_type_hints(self.function, include_extras=True)
        fields: dict[str, Any] = {
            name: (hints[name], ... if given.default is given.empty else given.default)
            for name, given in inspect.signature(self.function).parameters.items()
            if given.kind is given.KEYWORD_ONLY and name not in without
        }
        suffix = "ReleaseInputs" if without else "Inputs"
        return create_model(self.name.title().replace("-", "") + suffix, __base__=Record, **fields)


def _refuse_flags_for_numbers(record_type: type[Record], inputs: object, path: str = "") -> None:
    """pydantic would take `true` for 1."""
    if not isinstance(inputs, Mapping):
        return
    for name, field in record_type.model_fields.items():
        value = inputs.get(name)
        if isinstance(value, bool) and is_numeric(field):
            raise refusal(
                path + name, _("Must be a number, but is {given}."), given=str(value).lower()
            )
        if isinstance(value, list | tuple) and (row_type := row_type_of(field)):
            for index, row in enumerate(value):
                _refuse_flags_for_numbers(row_type, row, f"{path}{name}[{index}].")


def method(
    name: str,
    title: str,
    origin: str,
    *,
    rate: RateStage | None = None,
    trapping_inputs: tuple[str, ...] = (),
    substance_code: str | None = None,
) -> Callable[[Callable[..., Record]], Method]:
    """Declare `def f(work: Working, *, inputs…) -> Results` as a method."""
    return lambda function: Method(
        name, title, origin, function, rate, trapping_inputs, substance_code
    )
