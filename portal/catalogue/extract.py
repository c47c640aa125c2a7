"""The catalogue's values for one plan, as frozen data that a submission can keep."""

from collections.abc import Iterable

from django.forms.models import model_to_dict
from django.utils.translation import gettext
from pydantic import Field

from calculations.dispersion import site
from calculations.dispersion.pollutants import TOTAL_DUST
from calculations.records import Record
from portal.catalogue.models import Municipality, Substance, SummationGroup
from portal.core.translating import in_language

_FROM_FUEL = {"0301", "0330", "2902"}


class SubstanceEntry(Record):
    code: str
    name: str
    name_ka: str
    tlvc_single: float | None
    tlvc_daily: float | None
    hazard_class: int | None
    particulate: bool
    confirmed: bool

    @property
    def local_name(self) -> str:
        return in_language(self.name, self.name_ka)

    @property
    def for_a_site(self) -> site.Substance:
        keys = {"code", "name", "tlvc_single", "tlvc_daily", "particulate"}
        return site.Substance.model_construct(**self.model_dump(include=keys))

    @property
    def tlvc(self) -> float | None:
        return self.for_a_site.tlvc


class GroupEntry(Record):
    code: str
    members: tuple[str, ...]
    limit: float
    confirmed: bool


class BackgroundEntry(Record):
    mg_m3: float
    letter: str


class Extract(Record):
    substances: dict[str, SubstanceEntry]
    groups: dict[str, GroupEntry]
    backgrounds: dict[str, BackgroundEntry]
    # Not emitted, but needed for a group's background, the sum of dusts, or a check on fuel.
    companions: dict[str, SubstanceEntry] = Field(default_factory=dict)
    background_groups: dict[str, GroupEntry] = Field(default_factory=dict)  # one member is emitted

    def entry(self, code: str) -> SubstanceEntry | None:
        return self.substances.get(code) or self.companions.get(code)

    def name_of(self, code: str) -> str:
        """A substance's name, or the names of a group's emitted members."""
        if group := self.groups.get(code):
            return " + ".join(self.name_of(m) for m in group.members if m in self.substances)
        if group := self.background_groups.get(code):
            return " + ".join(map(self.name_of, group.members))
        if code == TOTAL_DUST:
            return gettext("Total suspended particles")
        return entry.local_name if (entry := self.entry(code)) else code

    @property
    def unconfirmed(self) -> list[str]:
        entries: list[SubstanceEntry | GroupEntry] = [
            *self.substances.values(),
            *self.groups.values(),
        ]
        return sorted(entry.code for entry in entries if not entry.confirmed)

    @property
    def unconfirmed_by_name(self) -> str:
        return "; ".join(f"{code} {self.name_of(code)}" for code in self.unconfirmed)


def extract_for(codes: Iterable[str], municipality: Municipality | None = None) -> Extract:
    """The known substances among the codes, and each group that has one of them."""
    codes = set(codes)
    groups = [
        GroupEntry(**model_to_dict(row) | {"members": list(dict.fromkeys(row.members.split()))})
        for row in SummationGroup.objects.all()
        if codes & set(row.members.split())
    ]
    related = codes.union(_FROM_FUEL, *(group.members for group in groups))
    entries = {
        row.code: SubstanceEntry(**model_to_dict(row))
        for row in Substance.objects.filter(code__in=related)
    }
    substances = {code: entry for code, entry in entries.items() if code in codes}
    counts = [len(substances.keys() & set(group.members)) for group in groups]
    figures = municipality.backgrounds.filter(substance__in=entries) if municipality else []
    return Extract(
        substances=substances,
        groups={g.code: g for g, count in zip(groups, counts, strict=True) if count > 1},
        backgrounds={
            row.substance_id: BackgroundEntry(mg_m3=row.mg_m3, letter=row.letter) for row in figures
        },
        companions={code: entry for code, entry in entries.items() if code not in codes},
        background_groups={
            g.code: g for g, count in zip(groups, counts, strict=True) if count == 1
        },
    )
