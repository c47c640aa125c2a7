"""A plan's codes and source numbers, each with its name."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from pydantic.fields import FieldInfo

from calculations.messages import Message
from portal.catalogue.extract import Extract
from portal.plans.content import PlanContent
from portal.plans.content.layout import Layout
from portal.plans.content.releases import Releases
from portal.plans.differences import Difference, in_words
from portal.plans.limits import TemporaryRate
from portal.web.record_fields import label_of

_CODE = re.compile(r"\b[0-9]{4}\b")


class PlanNames:
    def __init__(self, catalogue: Extract, plan: PlanContent | None = None) -> None:
        self.catalogue, self.plan = catalogue, plan or PlanContent()

    def substance(self, code: str) -> str:
        name = self.catalogue.name_of(code)
        return code if name == code else f"{code} {name}"

    def substances(self, codes: Iterable[str]) -> str:
        return "; ".join(map(self.substance, sorted(codes)))

    def source(self, number: str) -> str:
        return _beside(number, self._sources.get(number))

    def release(self, number: int | str) -> str:
        return _beside(str(number), self._releases.get(str(number)))

    def in_rates(self, rates: Iterable[TemporaryRate]) -> list[TemporaryRate]:
        return [each.model_copy(update={"source": self.source(each.source)}) for each in rates]

    def in_message(self, text: Message) -> Message:
        values = dict(text.values)
        for key, value in values.items():
            if isinstance(value, Message):
                values[key] = self.in_message(value)
            elif key in ("code", "codes", "members"):
                values[key] = _CODE.sub(lambda code: self.substance(code[0]), str(value))
            elif f"elease source {{{key}}}" in text.template:
                values[key] = self.release(str(value))
            elif f"ource {{{key}}}" in text.template:
                values[key] = self.source(str(value))
        return Message(text.template, values)

    def in_field(self, value: Any, field: FieldInfo) -> str:
        """For `portal.plans.reading.readable`."""
        namers: dict[str | None, Callable[[str], str]] = {
            "Substance code": self.substance,
            "Emission source": self.source,
            "Release source": self.release,
        }
        name = namers.get(field.title)
        return name(str(value)) if name and value else in_words(value, field)

    def in_difference(self, difference: Difference) -> Difference:
        """Its path has a row's key in third place: a source, a code, or a release and a code."""
        path = list(difference.path)
        if len(path) > 2:
            release, _, code = path[2].rpartition(", ")
            if code in self.catalogue.substances:
                path[2] = f"{self.release(release)}, {self.substance(code)}".removeprefix(", ")
            elif path[1] == label_of(Layout.model_fields["sources"]):
                path[2] = self.source(path[2])
            elif path[1] == label_of(Releases.model_fields["sources"]):
                path[2] = self.release(path[2])
        return replace(difference, path=tuple(path))

    @cached_property
    def _sources(self) -> dict[str, str]:
        return {each.number: each.name for each in self.plan.layout.sources}

    @cached_property
    def _releases(self) -> dict[str, str]:
        return {str(each.number): each.name for each in self.plan.releases.sources}


def _beside(number: str, name: str | None) -> str:
    return f"{number} ({name})" if name else number
