"""A site as it may run before its promised devices work and its stacks are raised."""

from collections.abc import Sequence
from datetime import date

from calculations.dispersion.site import Emission, Site
from portal.core.clock import DAY
from portal.plans.content import PlanContent
from portal.plans.inventory import Stream, emitted_by_source
from portal.plans.limits import as_it_runs
from portal.plans.siting import site_source


def site_on(day: date, site: Site, plan: PlanContent, streams: Sequence[Stream]) -> Site:
    """With that day's rates. A plan sets no day for raising a stack, so each stays low."""
    return _before_raising(_at_rates_of(day, site, plan, streams), plan)


def _before_raising(site: Site, plan: PlanContent) -> Site:
    today_m = {e.number: e.height_today_m for e in plan.layout.sources if e.is_to_be_raised}
    sources = (
        each.model_copy(update={"height_m": today_m[each.id]}) if each.id in today_m else each
        for each in site.sources
    )
    return site.model_copy(update={"sources": tuple(sources)})


def _at_rates_of(day: date, site: Site, plan: PlanContent, streams: Sequence[Stream]) -> Site:
    """With the F that goes with them. A device that is promised for no day never works."""
    if not any(e.is_promised and (e.promised_by or date.max) > day for e in plan.releases.devices):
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
