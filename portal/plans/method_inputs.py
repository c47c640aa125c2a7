"""A calculated rate's method and inputs, under the labels that its form gives them."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from calculations.methods import all_methods
from portal.core.translating import translated
from portal.plans.content.releases import CalculatedRate
from portal.web.record_fields import label_of, row_type, shown


def labelled(row: BaseModel) -> BaseModel:
    """A copy to be read, never calculated. Any other row, method or input stays as it is."""
    if not isinstance(row, CalculatedRate) or not (method := all_methods().get(row.method)):
        return row
    inputs = _labelled_inputs(row.inputs, method.inputs)
    return row.model_copy(update={"method": translated(method.title), "inputs": inputs})


def _labelled_inputs(inputs: Mapping[str, Any], record_type: type[BaseModel]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for name, value in inputs.items():
        if value is None:
            continue
        field = record_type.model_fields.get(name)
        label = label_of(field) if field else name
        while label in texts:  # no input may hide another
            label += "′"
        if field and (row := row_type(field)) and isinstance(value, list | tuple):
            texts[label] = " ".join(f"({_row_text(each, row)})" for each in value)
        else:
            texts[label] = shown(value, field) if field else str(value)
    return texts


def _row_text(cells: object, row: type[BaseModel]) -> str:
    if not isinstance(cells, Mapping):
        return str(cells)
    return "; ".join(f"{label} = {text}" for label, text in _labelled_inputs(cells, row).items())
