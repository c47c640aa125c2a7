"""What the annexes ask for and the plan does not give yet."""

from collections.abc import Iterator

from calculations.messages import Message, Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Severity, at, check
from portal.plans.content.surroundings import WIND_ROSE_POINTS
from portal.plans.derived import Derived
from portal.plans.ground import is_map_loaded

_FOR_CALCULATION = {
    "climate": ("hottest_c", "wind_5pct_ms"),
    "layout": ("sources",),
    "releases": ("sources",),
}
_FOR_SUBMISSION = {
    "enterprise": (
        "address",
        "activity",
        "head_name",
        "head_phone",
        "head_email",
        "position_x",
        "position_y",
        "working_days",
        "working_hours",
        "capacities",
        "products",
    ),
    "climate": ("coldest_c", *WIND_ROSE_POINTS, "description"),
    "narrative": ("process", "references"),
    "drawings": ("site_plan", "situational_map"),
}


def _missing(draft: Derived, needed: dict[str, tuple[str, ...]]) -> Iterator[Problem]:
    for section_name, names in needed.items():
        section = getattr(draft.content, section_name)
        for name in names:
            if getattr(section, name) in (None, "", ()):
                label = Message(type(section).model_fields[name].title)
                yield at(f"{section_name}.{name}", _("Still to give: {field}."), field=label)


@check("missing-for-calculation", Severity.STOP)
def missing_for_calculation(draft: Derived) -> Iterator[Problem]:
    return _missing(draft, _FOR_CALCULATION)


@check("missing", Severity.ERROR)
def missing(draft: Derived) -> Iterator[Problem]:
    return _missing(draft, _for_submission(bool(draft.surroundings.used.map)))


def _for_submission(has_map: bool) -> dict[str, tuple[str, ...]]:
    """With a map of the area, the portal draws the situational map itself."""
    return _FOR_SUBMISSION | ({"drawings": ("site_plan",)} if has_map else {})


def needed_in(section: str) -> set[str]:
    """For a form to mark, before any of it is an error."""
    is_drawn = section == "drawings" and is_map_loaded()
    return {*_FOR_CALCULATION.get(section, ()), *_for_submission(is_drawn).get(section, ())}


@check("unfinished-row", Severity.STOP)
def unfinished_row(draft: Derived) -> Iterator[Problem]:
    """A verdict without that row's stack or house could be wrong."""
    for table, rows in draft.unfinished.items():
        for row in rows:
            for column, title in row["empty"].items():
                yield at(
                    f"{table}[{row['row']}].{column}",
                    _("{table}, row {row}: “{column}” is empty. Fill it in, or remove the row."),
                    table=Message(row["table"]),
                    row=row["row"] + 1,
                    column=Message(title),
                )


@check("no-settlement", Severity.ERROR)
def no_settlement(draft: Derived) -> Iterator[Problem]:
    if draft.content.layout.settlements or "settlement" in draft.surroundings.parts:
        return
    distance_m = draft.content.enterprise.settlement_distance_m
    if distance_m is None or distance_m <= 500:
        yield at(
            "layout.receptors",
            _(
                "Add the nearest populated area. If it is over 500 m away, "
                "its distance in the enterprise's section is enough."
            ),
        )


@check("no-working-time", Severity.ERROR)
def no_working_time(draft: Derived) -> Iterator[Problem]:
    for row, release in enumerate(draft.content.releases.sources):
        if release.hours_day is None or release.hours_year is None:
            yield at(
                f"releases.sources[{row}].{'hours_year' if release.hours_day else 'hours_day'}",
                _("Release source {number}: give its working hours a day and a year."),
                number=release.number,
            )


@check("no-basis", Severity.ERROR)
def no_basis(draft: Derived) -> Iterator[Problem]:
    for row, rate in enumerate(draft.content.releases.rates):
        if not rate.basis:
            yield at(
                f"releases.rates[{row}].basis",
                _("Release source {number}, {code}: say where the figure comes from."),
                number=rate.release,
                code=rate.code,
            )
