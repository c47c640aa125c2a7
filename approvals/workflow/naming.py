"""A filed plan's codes and source numbers, each with its name."""

from collections.abc import Iterable
from functools import cached_property

from portal.catalogue.extract import Extract
from portal.plans.content import PlanContent


class Names:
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

    @cached_property
    def _sources(self) -> dict[str, str]:
        return {each.number: each.name for each in self.plan.layout.sources}

    @cached_property
    def _releases(self) -> dict[str, str]:
        return {str(each.number): each.name for each in self.plan.releases.sources}


def _beside(number: str, name: str | None) -> str:
    return f"{number} ({name})" if name else number
