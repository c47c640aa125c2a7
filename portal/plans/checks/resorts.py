"""Signs that a plant lies in a resort or protected area, where the limit is 0.8 (Art. 5.3)."""

import re
from collections.abc import Iterator

from calculations.dispersion.doubt import Caution
from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Severity, check, doubted
from portal.plans.coordinates import distance_km
from portal.plans.derived import Derived

NEAR_KM = 5
# Well-known resorts, with longitude and latitude to a kilometre or two. Not the official list.
RESORTS = {
    ("Abastumani", "აბასთუმ"): (42.83, 41.75),
    ("Akhali Atoni", "ახალი ათონ"): (40.81, 43.09),
    ("Anaklia", "ანაკლია"): (41.57, 42.39),
    ("Bakhmaro", "ბახმარო"): (42.33, 41.85),
    ("Bakuriani", "ბაკურიან"): (43.53, 41.75),
    ("Bichvinta", "ბიჭვინთა"): (40.34, 43.16),
    ("Borjomi", "ბორჯომ"): (43.38, 41.84),
    ("Gagra", "გაგრა"): (40.27, 43.28),
    ("Gudauri", "გუდაურ"): (44.48, 42.48),
    ("Kobuleti", "ქობულეთ"): (41.78, 41.82),
    ("Manglisi", "მანგლის"): (44.38, 41.70),
    ("Sairme", "საირმე"): (42.74, 41.91),
    ("Shekvetili", "შეკვეთილ"): (41.77, 41.93),
    ("Surami", "სურამ"): (43.55, 42.02),
    ("Tskaltubo", "წყალტუბო"): (42.60, 42.33),
    ("Ureki", "ურეკ"): (41.78, 41.99),
}
_WORDS = re.compile(
    r"\b(resort|sanatorium|national park|nature reserve|protected area)|курорт|санатор|"
    r"заповедн|კურორტ|სანატორი|ეროვნული პარკ|ნაკრძალ|აღკვეთილ|დაცული ტერიტორი",
    re.IGNORECASE,
)
_DENIAL = re.compile(r"\b(no|not|outside|нет|не|вне|არ|არა|გარეთ)\b", re.IGNORECASE)


@check("resort-not-marked", Severity.WARNING)
def resort_not_marked(draft: Derived) -> Iterator[Problem]:
    if not draft.content.background.protected_area and (sign := next(_signs(draft), "")):
        yield doubted(
            "background.protected_area",
            _("“{sign}” suggests a resort or protected area, where the limit is 0.8 (Art. 5.3)."),
            Caution(site={"protected_area": True}),
            sign=sign[:100],
        )


def _signs(draft: Derived) -> Iterator[str]:
    plan, position = draft.content, draft.frame.to_world(0, 0) if draft.frame else None
    if draft.whereabouts and (area := draft.whereabouts.protected_area):
        yield area.name or "OpenStreetMap"
    address = f"{plan.enterprise.address} {draft.facility.municipality.name}".casefold()
    for names, centre in RESORTS.items():
        is_near = position is not None and distance_km(position, centre) <= NEAR_KM
        if is_near or any(name.casefold() in address for name in names):
            yield names[0]
    places = [each.name for each in plan.layout.receptors] + list(plan.layout.outlines)
    sentences = re.split(r"[.\n]", plan.climate.description)
    for text in (plan.enterprise.address, *places, *sentences):
        if _WORDS.search(text) and not _DENIAL.search(text):
            yield text.strip()
