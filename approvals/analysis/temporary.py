"""A site as it may run before its promised devices work."""

from collections.abc import Sequence
from datetime import date

from calculations.dispersion.site import Emission, Site
from portal.core.clock import DAY
from portal.plans.content import PlanContent
from portal.plans.inventory import Stream, emitted_by_source
from portal.plans.limits import as_it_runs
from portal.plans.siting import site_source


def site_on(day: date, site: Site, plan: PlanContent, streams: Sequence[Stream]) -> Site:
    """With that day's rates, and the F that goes with them."""
    if not any(each.promised_by and each.promised_by > day for each in plan.releases.devices):
        return site
    emitted = emitted_by_source(as_it_runs(each, day + DAY) for each in streams)
    rates = {
        each.number: site_source(each, emitted.get(each.number, []))["emissions"]
        for each in plan.layout.sources
    }
    sources = (
        each.model_copy(update={"emissions": tuple(map(Emission.model_validate, rates[each.id]))})
        for each in site.sources
    )
    return site.model_copy(update={"sources": tuple(sources)})
