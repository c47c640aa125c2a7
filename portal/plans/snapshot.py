"""`tlve-snapshot/1`: a plan with every outside value that it used, fit to be frozen."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, Self

from calculations.dispersion.site import Site
from calculations.records import Record
from calculations.stored import as_written, read_stored
from portal.accounts.models import Organisation, Territory
from portal.catalogue.extract import Extract
from portal.core.digests import canonical_json
from portal.core.translating import in_language
from portal.plans import hooks
from portal.plans.content import PlanContent
from portal.plans.draft import Draft
from portal.plans.ground import GroundUsed
from portal.plans.inventory import Stream
from portal.plans.limits import PlanLimits, limits_from, limits_under_first_rules
from portal.plans.models import Facility
from portal.plans.naming import PlanNames
from portal.plans.odour.report import OdourReport

# Raise this with any change to how a plan's rates, site or limits are derived.
RULES_VERSION = 3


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
    rules: int = 1
    limits: PlanLimits | None = None  # None under the first rules; read `granted`
    ground: GroundUsed | None = None

    @property
    def granted(self) -> PlanLimits:
        """The limits as they were signed, whatever today's rules would derive."""
        return self.limits or limits_under_first_rules(self.streams)

    @property
    def names(self) -> PlanNames:
        return PlanNames(self.catalogue, self.plan)

    @property
    def local_municipality(self) -> str:
        return in_language(self.municipality, self.municipality_ka)

    def to_json(self) -> str:
        """For a stored snapshot, the very text that was stored."""
        return self._text

    @cached_property
    def _text(self) -> str:
        return canonical_json(self.model_dump(mode="json"))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        vars(copy).pop("_text", None)
        return copy


def stored_snapshot(stored: str) -> Snapshot:
    snapshot = read_stored(Snapshot, stored, {"tlve-snapshot/1": as_written})
    vars(snapshot)["_text"] = stored
    return snapshot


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
        ground=draft.surroundings.used,
        rules=RULES_VERSION,
        limits=limits_from(draft.inventory.streams),
    )
