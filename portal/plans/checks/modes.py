"""Operating modes that the working times do not bear out."""

from collections.abc import Iterator

from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Severity, at, check
from portal.plans.content.releases import ReleaseSource
from portal.plans.derived import Derived

_HOURS_IN_A_YEAR = 8784


@check("modes-overlap", Severity.ERROR)
def modes_overlap(draft: Derived) -> Iterator[Problem]:
    """Releases with no mode in common never run together, so their hours must fit in one year."""
    releases = draft.content.releases.sources
    apart: list[ReleaseSource] = []
    taken: set[str] = set()
    for each in sorted(releases, key=lambda each: -(each.hours_year or 0)):
        if each.mode_names and taken.isdisjoint(each.mode_names):
            apart.append(each)
            taken.update(each.mode_names)
    if (hours := sum(each.hours_year or 0 for each in apart)) > _HOURS_IN_A_YEAR:
        yield at(
            f"releases.sources[{releases.index(apart[-1])}].modes",
            _(
                "Release sources {numbers} share no mode, yet work {hours:g} h in a year between "
                "them. Give those that run together a mode in common, or correct the hours."
            ),
            numbers=", ".join(map(str, sorted(each.number for each in apart))),
            hours=hours,
        )


@check("single-mode", Severity.WARNING)
def single_mode(draft: Derived) -> Iterator[Problem]:
    releases = draft.content.releases.sources
    names = {name for each in releases for name in each.mode_names}
    if len(names) == 1:
        row = next(row for row, each in enumerate(releases) if each.mode_names)
        yield at(
            f"releases.sources[{row}].modes",
            _(
                "“{mode}” is the only mode, so everything is calculated as running at once. "
                "Give another mode to the sources that stop in it."
            ),
            mode=names.pop(),
        )
