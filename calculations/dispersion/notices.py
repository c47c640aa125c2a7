"""What a reader of the result should know beyond the verdict."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from calculations.dispersion.geometry import node_points
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.plume import Floats
from calculations.dispersion.pollutants import (
    TABLE_ENDS_AT_POPULATION,
    Pollutant,
    background_by_population,
    emitted_codes,
)
from calculations.dispersion.result import DoubtResult, ReceptorResult, Verdict
from calculations.dispersion.site import Grid, Site
from calculations.messages import Message, message
from calculations.messages import gettext_noop as _

_SURVEYING_ERROR_M = 1.0


def about_sources(site: Site, boundary: shapely.Geometry) -> Iterator[Message]:
    if not emitted_codes(site):
        yield message(_("No source emits anything, so there is nothing to judge."))
    for source in site.sources:
        outside_m = float(boundary.distance(shapely.points(source.corners)).max())
        if outside_m > _SURVEYING_ERROR_M:
            yield message(
                _("Source {id} reaches {metres:.0f} m outside the site's boundary."),
                id=source.id,
                metres=outside_m,
            )
        air_c = site.climate.air_temperature_c
        warmer = source.temperature_c is not None and source.temperature_c > air_c
        if warmer and not Outlet.of(source, site.climate).diameter_m:
            yield message(
                _("Source {id} has no outlet, so it is taken as fugitive, at air temperature."),
                id=source.id,
            )


def about_modes(names: Sequence[str]) -> Iterator[Message]:
    """A misspelt name makes a mode of its own, and so parts sources that run together."""
    if len(names) > 1:
        yield message(
            _(
                "These operating modes were calculated one at a time: {modes}. "
                "Check that no two of them can run together."
            ),
            modes=", ".join(names),
        )


def about_pollutants(site: Site, pollutants: Sequence[Pollutant]) -> Iterator[Message]:
    tabled = [each.code for each in pollutants if each.background_from == "population"]
    if tabled and (site.population or 0) > TABLE_ENDS_AT_POPULATION:
        yield message(
            _(
                "The table of Art. 5.8 ends at 250,000 people, so its top row gave the background "
                "of {codes}. Get the National Environmental Agency's figures before you submit."
            ),
            codes=", ".join(tabled),
        )
    for each in pollutants:
        if each.tlvc is None:
            yield message(
                _("{code} has no TLVC, so it is not judged, alone or in a group."), code=each.code
            )
        elif each.allowed_concentration == 0:
            yield background_exceeds(each)
        if each.background_from == "none" and background_by_population(each.code, 0) is not None:
            yield message(
                _("{code} has no background and the site no population, so 0 is used."),
                code=each.code,
            )


def background_exceeds(pollutant: Pollutant) -> Message:
    return message(
        _("The background of {code} alone is {share:.2f} of its TLVC, and the limit is {limit:g}."),
        code=pollutant.code,
        share=pollutant.share(0) or 0.0,
        limit=pollutant.limit,
    )


def about_verdicts(
    limit: float, verdicts: Sequence[Verdict], receptors: Sequence[ReceptorResult]
) -> Iterator[Message]:
    for verdict in verdicts:
        share = verdict.share_with_full_background or 0.0
        if verdict.complies and verdict.concentration and share > limit:
            yield message(
                _(
                    "{code} complies with a fifth of the background (5.5), but with all of it "
                    "reaches {share:.2f} of its TLVC."
                ),
                code=verdict.code,
                share=share,
            )
    for row in receptors:
        if not row.decides and row.concentration and row.share and row.share > limit:
            yield message(
                _(
                    "{code} reaches {share:.2f} of its TLVC at {id}, which lies {metres:,.0f} m "
                    "from the boundary and so does not decide."
                ),
                code=row.code,
                share=row.share,
                id=row.id,
                metres=row.distance_m,
            )


def about_advisories(
    site: Site, verdicts: Sequence[Verdict], advisories: Sequence[Verdict]
) -> Iterator[Message]:
    exceeding = {verdict.code for verdict in verdicts if verdict.complies is False}
    groups, emitted = {group.code for group in site.groups}, emitted_codes(site)
    for each in advisories:
        if each.complies or each.code in exceeding:
            continue
        text = _(
            "As total suspended particles, {members} together reach {share:.3f} of the TLVC. "
            "The law is silent on this sum, so it does not decide."
        )
        members = each.members
        if each.code in groups:
            text = _(
                "With the background of {members}, which the site does not emit, group {code} "
                "reaches {share:.3f} of its limit. The law is silent here, so it does not decide."
            )
            members = tuple(code for code in each.members if code not in emitted)
        yield message(text, code=each.code, members=" + ".join(members), share=each.share or 0.0)


def about_doubt(doubt: DoubtResult) -> Message:
    if doubt.share is None:
        return doubt.cause
    text = _(
        "{cause} With the cautious value the highest share of TLVC would be {share:.3f} ({code}), "
        "against a limit of {limit:g}."
    )
    if doubt.tried_together > 1:
        text = _(
            "{cause} With {count} cautious values together the highest share of TLVC would be "
            "{share:.3f} ({code}), against a limit of {limit:g}."
        )
    return message(
        text,
        cause=doubt.cause,
        count=doubt.tried_together,
        share=doubt.share,
        code=doubt.code or "",
        limit=doubt.limit or 1.0,
    )


def about_field(
    grid: Grid, zone: shapely.Polygon, pollutant: Pollutant, values: Floats
) -> Iterator[Message]:
    exceeding = np.flatnonzero(values > pollutant.allowed_concentration)
    points = node_points(grid, exceeding)
    beyond = ~shapely.intersects_xy(zone, points)
    if beyond.any():
        worst = values[exceeding[beyond]].argmax()
        x, y = points[beyond][worst]
        yield message(
            _(
                "{code} reaches {share:.2f} of its TLVC beyond the 500 m line, at x = {x:.0f}, "
                "y = {y:.0f}. That does not decide, but check whether anybody lives there."
            ),
            code=pollutant.code,
            share=pollutant.share(values[exceeding[beyond]][worst]) or 0.0,
            x=float(x),
            y=float(y),
        )
