"""By Art. 6.1, 1.2 g/s of NO₂ from the 8 m stack gives 0.866 of the TLVC at 480 m."""

import pytest

from approvals.demo.building import rows
from portal.catalogue.models import Substance
from tests.acting import approve, edit, pages, submit
from tests.approvals.analysis.test_analysis import draw, hotspots
from tests.approvals.analysis.test_today import to_be_raised
from tests.approvals.analysis.test_together import plant


def highest_around(cast, submission):
    return hotspots(cast.ministry, substance="0301", under_review=submission.pk)[0]


def test_a_zone_is_searched_again_at_todays_height(cast):
    def with_a_village(data):
        corners = rows("x y", (66, -50), (66, 50), (400, 50), (400, -50))
        data["layout"]["zones"] = [each | {"name": "Village"} for each in corners]

    # From 30 m the worst point lies at Xm = 123 m. From 8 m it lies at 66 m, with Cm = 4.998 TLVC.
    plan = to_be_raised(edit(plant(cast.operator, "Own"), with_a_village), 30)
    highest = highest_around(cast, submit(plan))
    assert "Village" in highest["place"]
    assert highest["share"] == pytest.approx(4.998, rel=0.003)


@pytest.mark.parametrize("east_m", [-700, 700])
def test_houses_at_a_stated_distance_are_sought_in_every_direction(cast, east_m):
    approve(cast, submit(plant(cast.rival, "Large", east_m=east_m)))
    small = plant(cast.operator, "Small", g_s=1e-4)
    edit(small, lambda data: data["enterprise"].update(settlement_distance_m=380))
    found = hotspots(cast.ministry, substance="0301", under_review=submit(small).pk)
    [stated] = [each for each in found if "stated distance" in each["place"]]
    assert stated["share"] == pytest.approx(1.714, rel=0.005)  # 300 m from the large plant


def test_a_map_carries_the_whole_background_if_a_plan_must(cast, settings):
    def to_be_built(data):
        data["enterprise"]["status"] = "construction"
        data["background"] |= {"letter": "No. 7", "figures": [{"code": "0301", "mg_m3": 0.02}]}

    settings.FULL_BACKGROUND = True
    own = submit(edit(plant(cast.operator, "Own"), to_be_built))
    assert highest_around(cast, own)["share"] == pytest.approx(0.866 + 0.1, abs=0.002)


def test_a_stored_map_that_may_be_too_low_does_not_say_that_the_plans_comply(cast, monkeypatch):
    own = submit(to_be_raised(plant(cast.operator, "Own")))

    def drawn():
        return draw(cast.ministry, substance="0301", under_review=own.pk).json()["id"]

    def says(pk):
        page = pages(cast.ministry).get(f"/cumulative/{pk}/").text
        return "these plans comply" in page, "Draw it again" in page

    with monkeypatch.context() as earlier:
        earlier.setattr("approvals.analysis.merging.site_on", lambda day, site, *plan: site)
        at_the_promised_height = drawn()
    present = drawn()
    assert (says(at_the_promised_height), says(present)) == ((False, True), (True, False))
    Substance.objects.filter(code="0301").update(tlvc_single=0.15)
    assert says(present) == (False, True)


def test_a_map_of_too_many_zones_is_still_drawn(cast):
    def with_gardens(data):
        corners = [
            (n, 480 + x, 10 * n + y) for n in range(101) for x, y in ((0, 0), (5, 0), (5, 5))
        ]
        data["layout"]["zones"] = rows(
            "name x y", *((f"No. {n}", x, y / 10) for n, x, y in corners)
        )

    approve(cast, submit(edit(plant(cast.rival, "First", east_m=-22, g_s=0.001), with_gardens)))
    own = submit(edit(plant(cast.operator, "Own"), with_gardens))
    # The first plant's gardens begin 458 m from the second's stack.
    assert highest_around(cast, own)["share"] == pytest.approx(0.932, abs=0.003)
