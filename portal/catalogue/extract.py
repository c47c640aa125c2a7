"""The catalogue's values for one plan, as frozen data that a submission can keep."""

from collections.abc import Iterable

from django.forms.models import model_to_dict

from calculations.records import Record
from portal.catalogue.models import Municipality, Substance, SummationGroup
from portal.core.translating import in_language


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

    def name_of(self, code: str) -> str:
        """A substance's name, or the names of a group's emitted members."""
        if code in self.groups:
            members = (m for m in self.groups[code].members if m in self.substances)
            return " + ".join(self.name_of(member) for member in members)
        return self.substances[code].local_name if code in self.substances else code

    @property
    def unconfirmed(self) -> list[str]:
        entries: list[SubstanceEntry | GroupEntry] = [
            *self.substances.values(),
            *self.groups.values(),
        ]
        return sorted(entry.code for entry in entries if not entry.confirmed)


def extract_for(codes: Iterable[str], municipality: Municipality | None = None) -> Extract:
    """The known substances among the codes, and each group that has two of them."""
    substances = {
        row.code: SubstanceEntry(**model_to_dict(row))
        for row in Substance.objects.filter(code__in=set(codes))
    }
    groups = {
        row.code: GroupEntry(
            **model_to_dict(row) | {"members": list(dict.fromkeys(row.members.split()))}
        )
        for row in SummationGroup.objects.all()
        if len(substances.keys() & set(row.members.split())) >= 2
    }
    figures = municipality.backgrounds.filter(substance__in=substances) if municipality else []
    backgrounds = {
        row.substance_id: BackgroundEntry(mg_m3=row.mg_m3, letter=row.letter) for row in figures
    }
    return Extract(substances=substances, groups=groups, backgrounds=backgrounds)
