"""Every difference between two versions of a plan, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from portal.core.figures import EMPTY
from portal.core.translating import translated
from portal.plans.method_inputs import labelled
from portal.web.record_fields import label_of, shown

# A table's rows are matched by whichever of these fields they have, and else by position.
_ROW_KEYS = (("number",), ("release", "code"), ("code",), ("name",), ("place",))


@dataclass(frozen=True)
class Difference:
    path: tuple[str, ...]
    before: str
    after: str


def differences(old: BaseModel, new: BaseModel, path: tuple[str, ...] = ()) -> Iterator[Difference]:
    for name, field in type(new).model_fields.items():
        before, after = getattr(old, name), getattr(new, name)
        if before == after:
            continue
        here = (*path, label_of(field))
        if isinstance(before, BaseModel) and isinstance(after, BaseModel):
            yield from differences(before, after, here)
        elif isinstance(after, tuple):
            yield from _row_differences(before, after, here)
        else:
            yield Difference(here, in_words(before, field), in_words(after, field))


def _row_differences(
    old: Sequence[BaseModel], new: Sequence[BaseModel], path: tuple[str, ...]
) -> Iterator[Difference]:
    before, after = _by_key(old), _by_key(new)
    for key in before | after:
        if key not in before:
            yield Difference((*path, key), gettext("absent"), _summary(after[key]))
        elif key not in after:
            yield Difference((*path, key), _summary(before[key]), gettext("absent"))
        else:
            yield from differences(before[key], after[key], (*path, key))


def _by_key(rows: Sequence[BaseModel]) -> dict[str, BaseModel]:
    keyed: dict[str, BaseModel] = {}
    for position, row in enumerate(rows, start=1):
        names = next((key for key in _ROW_KEYS if all(hasattr(row, name) for name in key)), ())
        key = ", ".join(str(getattr(row, name)) for name in names) or str(position)
        while key in keyed:  # the next device of a series
            key += "′"
        keyed[key] = labelled(row)
    return keyed


def _summary(row: BaseModel) -> str:
    return "; ".join(
        f"{translated(field.title or '')} {in_words(getattr(row, name), field)}"
        for name, field in type(row).model_fields.items()
        if getattr(row, name) != field.default
    )


def in_words(value: Any, field: FieldInfo) -> str:
    if isinstance(value, BaseModel):
        return _summary(value)
    if isinstance(value, dict):
        return "; ".join(f"{name} = {each}" for name, each in value.items())
    return shown(value, field) or EMPTY
