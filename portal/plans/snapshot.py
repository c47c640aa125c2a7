"""`tlve-snapshot/1`: a plan with every outside value that it used, fit to be frozen."""

from typing import Literal

from calculations.dispersion.site import Site
from calculations.records import Record
from portal.accounts.models import Organisation, Territory
from portal.catalogue.extract import Extract
from portal.core.digests import canonical_json
from portal.core.translating import in_language
from portal.plans import hooks
from portal.plans.content import PlanContent
from portal.plans.draft import Draft
from portal.plans.inventory import Stream
from portal.plans.models import Facility
from portal.plans.odour.report import OdourReport


class Party(Record):
    name: str
    name_ka: str
    code: str
    address: str
    head: str
    territory: str

    @classmethod
    def of(cls, organisation: Organisation) -> "Party":
        return cls(**{name: getattr(organisation, name) for name in cls.model_fields})

    @property
    def local_name(self) -> str:
        return in_language(self.name, self.name_ka)


class Snapshot(Record):
    format: Literal["tlve-snapshot/1"] = "tlve-snapshot/1"
    facility: str
    municipality: str
    municipality_ka: str
    region: str
    operator: Party
    preparers: tuple[Party, ...]
    authorities: tuple[Party, ...]  # in the order in which they approve
    plan: PlanContent
    catalogue: Extract
    streams: tuple[Stream, ...]
    site: Site | None  # None only in the preview of a plan that cannot be calculated yet
    odour: OdourReport | None = None

    @property
    def local_municipality(self) -> str:
        return in_language(self.municipality, self.municipality_ka)

    def to_json(self) -> str:
        return canonical_json(self.model_dump(mode="json"))


def route_of(facility: Facility) -> list[str]:
    """The territories whose authorities approve, in order (Art. 4.8)."""
    return [each for each in (facility.municipality.republic, Territory.NATIONAL) if each]


def snapshot_of(draft: Draft) -> Snapshot:
    facility = draft.facility
    route = route_of(facility)
    authorities = {
        each.territory: each for each in Organisation.objects.filter(territory__in=route)
    }
    commissions = facility.commissions.current().filter(
        organisation__kind=Organisation.Kind.CONSULTANCY
    )
    return Snapshot(
        facility=facility.name,
        municipality=facility.municipality.name,
        municipality_ka=facility.municipality.name_ka,
        region=facility.municipality.region,
        operator=Party.of(facility.operator),
        preparers=tuple(
            Party.of(each.organisation)
            for each in commissions.select_related("organisation").order_by("pk")
        ),
        authorities=tuple(Party.of(authorities[territory]) for territory in route),
        plan=draft.content,
        catalogue=draft.catalogue,
        streams=draft.inventory.streams,
        site=draft.site if draft.can_be_calculated else None,
        odour=hooks.assess_odour(draft.content, facility.municipality)
        if draft.content.odour.is_started
        else None,
    )
