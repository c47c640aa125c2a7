"""Annexes 1 to 3: the enterprise, its climate and its substances."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from calculations.dispersion.site import Climate
from portal.core.figures import EMPTY, figure
from portal.core.translating import translated
from portal.documents.plan.annex import Annex, unconfirmed_note
from portal.documents.plan.dossier import Dossier
from portal.documents.plan.tables import Block, Row, Table, amount, key, text
from portal.plans.content import PlanContent
from portal.plans.content.enterprise import AMOUNT_UNITS, WORLD_SYSTEMS, Amount, Fuel
from portal.plans.content.surroundings import WIND_ROSE_POINTS
from portal.plans.coordinates import Frame


def enterprise(dossier: Dossier) -> Annex:
    snapshot = dossier.snapshot
    given, operator = snapshot.plan.enterprise, snapshot.operator
    distance_m = dossier.settlement_distance_m
    addresses = [(_("Actual address"), given.address), (_("Registered address"), operator.address)]
    head = [
        (_("Name and surname"), given.head_name),
        (_("Telephone"), given.head_phone),
        (_("E-mail"), given.head_email),
    ]
    activity: list[Row] = [
        (_("Distance from the facility to the nearest populated area, m"), distance_m),
        (_("Type of economic activity"), given.activity),
        (_("Type of the products"), _listed(given.products)),
        (_("Installed capacity"), _listed(given.capacities)),
        (_("Type and amount of consumed raw materials"), _listed(given.materials)),
        (_("Type and amount of consumed fuel, except that of vehicles"), _listed(given.fuels)),
        (_("Number of working days in a year"), given.working_days),
        (_("Number of working hours per 24 hours"), given.working_hours),
    ]
    identity = [
        (_("Identification code"), operator.code),
        (_("GPS coordinates (UTM, WGS 1984)"), _position(snapshot.plan)),
    ]
    blocks = [
        Block(
            [(_("Name of the facility"), snapshot.facility), (_("Operator"), operator.local_name)]
        ),
        Block(addresses, _("Address of the facility")),
        Block(identity),
        Block(head, _("Head of the facility")),
        Block(activity),
    ]
    title = _("Basic data on the activities of the enterprise")
    return Annex(1, title, Table([text(1), text(1)], blocks))


def _listed(amounts: Iterable[Amount | Fuel]) -> str:
    lines = (
        f"{each.name}: {figure(each.amount, 10)} {translated(AMOUNT_UNITS[each.unit])}"
        for each in amounts
    )
    return ";\n".join(lines) or EMPTY


def _position(plan: PlanContent) -> str:
    if (frame := Frame.of(plan)) is None:
        return EMPTY
    east, north = frame.origin
    return f"X {east:.0f}, Y {north:.0f} ({translated(WORLD_SYSTEMS[frame.zone])})"


def compass_points() -> list[str]:
    return [
        *(_("North"), _("North-east"), _("East"), _("South-east")),
        *(_("South"), _("South-west"), _("West"), _("North-west")),
    ]


def climate(dossier: Dossier) -> Annex:
    given, site = dossier.snapshot.plan.climate, dossier.snapshot.site
    usual = Climate.model_fields["stratification"].default
    coefficients = [
        (
            _("Atmospheric temperature stratification coefficient"),
            site.climate.stratification if site else usual,
        ),
        (_("Coefficient of impact of the relief of the site"), given.relief),
        (_("Mean maximum air temperature of the hottest month, °C"), given.hottest_c),
        (_("Mean air temperature of the coldest month, °C"), given.coldest_c),
    ]
    frequencies = (getattr(given, point) for point in WIND_ROSE_POINTS)
    wind = _("Wind speed that is exceeded 5 per cent of the time, by many years' data, m/s")
    table = Table(
        [text(4, _("Meteorological properties and coefficients")), amount(1, _("Values"))],
        [
            Block(coefficients),
            Block(
                list(zip(compass_points(), frequencies, strict=True)),
                _("Mean annual wind rose") + ", %",
            ),
            Block([(wind, given.wind_5pct_ms)]),
        ],
        numbered=True,
    )
    title = _(
        "Meteorological properties and coefficients that determine the conditions of emission"
    )
    return Annex(2, title, table)


def substances(dossier: Dossier) -> Annex:
    catalogue = dossier.catalogue
    substance, limits = _("Harmful substance"), _("Threshold limit concentration, mg/m³")
    columns = [
        text(44, substance, _("Name")),
        key(10, substance, _("Code")),
        amount(16, limits, _("Maximum single")),
        amount(16, limits, _("Average 24-hour")),
        key(14, _("Hazard category")),
    ]
    rows = [
        (each.local_name, code, each.tlvc_single, each.tlvc_daily, each.hazard_class)
        for code, each in sorted(catalogue.substances.items())
    ]
    notes = unconfirmed_note(catalogue)
    if any(each.tlvc_single is None and each.tlvc_daily for each in catalogue.substances.values()):
        notes.append(
            _("Where no single TLVC is set, ten times the 24-hour one is used (Art. 5.4).")
        )
    title = _("Types and key properties of the harmful substances emitted into the ambient air")
    return Annex(3, title, Table(columns, [Block(rows)], numbered=True), notes)
