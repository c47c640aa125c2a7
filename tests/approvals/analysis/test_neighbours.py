"""Which neighbours count, at which rates, and whose places are judged.

By Art. 6.1, 1.2 g/s of NO₂ from the 8 m stack gives 0.866 of the TLVC at 480 m and 0.807 at 502 m.
"""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from approvals.analysis.merging import Member
from approvals.analysis.models import JointRun
from approvals.analysis.neighbours import joint_reservations, together_with
from approvals.demo.building import rows
from approvals.register.plain_words import in_plain_words
from portal.core.clock import today
from portal.plans.coordinates import Frame
from portal.runs.actions import calculate_now
from tests.acting import (
    PASSWORD,
    api,
    approve,
    decide,
    edit,
    fresh,
    pages,
    skip_rendering,
    submit,
    work_off,
)
from tests.approvals.analysis.test_together import plant
from tests.ground import RUSTAVI
from tests.paper import record_paper

BOTH = pytest.approx(0.866 + 0.807, abs=0.01)


def share_of(submission, code="0301"):
    [row] = [each for each in together_with(fresh(submission), wait=True).rows if each.code == code]
    return row.share


def reserved(submission):
    return [each.code for each in joint_reservations(submission, True)]


def at_rate(plan, g_s):
    return edit(plan, lambda data: data["releases"]["rates"][0].update(g_s=g_s))


def promising(plan, *days):
    """A device that halves the rate is due on each of these days from now."""
    columns = "release code name design_pct actual_pct promised_by"
    devices = [(1, "0301", f"Scrubber {n}", 50, 50, str(today() + timedelta(n))) for n in days]
    return edit(plan, lambda data: data["releases"].update(devices=rows(columns, *devices)))


def days_on(days):
    return time_machine.travel(timezone.now() + timedelta(days))


def test_a_neighbour_that_adds_nothing_in_the_worst_wind_still_completes_a_group(cast):
    background = {"letter": "No. 7", "figures": [{"code": "0330", "mg_m3": 0.3}]}
    own = submit(edit(plant(cast.operator, "Own"), lambda d: d["background"].update(background)))
    assert reserved(own) == []
    submit(plant(cast.rival, "Beyond the houses", east_m=900, code="0330", g_s=0.001))
    assert "6009" in reserved(own)
    [row] = [each for each in together_with(own).rows if each.code == "6009"]
    # The background of SO₂ is 0.6 of its TLVC, less 0.4 of the plants' own share (Art. 5.5).
    assert (row.share, len(row.parts)) == (pytest.approx(0.6 * 0.866 + 0.6, abs=0.002), 1)


def test_an_approval_by_the_api_records_a_joint_excess_that_no_worker_has_found_yet(cast):
    approve(cast, submit(plant(cast.rival, "First", east_m=-22)))
    second = submit(plant(cast.operator, "Second"))
    skip_rendering()
    address = f"/api/v1/submissions/{second.pk}/approve/"
    assert api(cast.ministry).post(address, {"password": PASSWORD}).status_code == 200
    kinds = {each["kind"] for each in second.events.last().details["findings"]}
    assert kinds & {"joint-excess", "joint-unknown"} == {"joint-excess"}


def test_of_a_plan_in_force_and_an_application_the_worse_counts(cast):
    first = plant(cast.rival, "First", east_m=-22, g_s=0.6)
    approve(cast, submit(first))
    second = submit(plant(cast.operator, "Second"))
    for g_s, counted in ((0.1, 0.6), (0.6, 0.6), (1.2, 1.2)):
        application = submit(at_rate(first, g_s))
        assert share_of(second) == pytest.approx(0.866 + 0.807 * counted / 1.2, abs=0.01)
        assert reserved(second) == ["0301"]
        decide(cast.rival, application, "withdraw")


def test_each_of_a_neighbours_plans_keeps_its_modes(cast):
    def two_fuels(data):
        releases = data["releases"]
        [unit], [rate] = releases["sources"], releases["rates"]
        releases["sources"] = [unit | {"modes": "gas"}, unit | {"number": 2, "modes": "oil"}]
        releases["rates"] = [rate | {"g_s": 0.3}, rate | {"release": 2, "g_s": 0.6}]

    first = edit(plant(cast.rival, "First", east_m=-22), two_fuels)
    approve(cast, submit(first))
    submit(at_rate(first, 0.1))
    second = submit(plant(cast.operator, "Second"))
    assert share_of(second) == pytest.approx(0.866 + 0.807 / 2, abs=0.002)


def test_a_neighbour_counts_at_the_rate_that_holds_today(cast):
    first = submit(promising(plant(cast.rival, "First", east_m=-22), 100, 700))
    decide(cast.ministry, first, "approve", accept_temporary_rates=True)
    second = submit(plant(cast.operator, "Second"))
    place = {"longitude": RUSTAVI[0], "latitude": RUSTAVI[1]}
    for days, left in ((99, 1), (100, 1 / 2), (700, 1 / 4)):
        with days_on(days):
            assert share_of(second) == pytest.approx(0.866 + 0.807 * left, abs=0.01)
            [source] = Member(first, Frame.around(RUSTAVI)).site.sources  # of a cumulative map
            assert source.emissions[0].g_s == pytest.approx(1.2 * left)
            tonnes = pytest.approx(1.2 * 2000 * 0.0036 * left)
            assert (
                api().get("/api/v1/register/near/", place).json()["totals"][0]["t_year"] == tonnes
            )
            counted = api(cast.ministry).get("/api/v1/dashboard/").json()["tonnes"]
            assert counted == {"0301": {"kvemo_kartli": tonnes}}


def test_the_plan_itself_counts_at_its_temporary_rate(cast):
    approve(cast, submit(plant(cast.rival, "First", east_m=-22)))
    plan = promising(plant(cast.operator, "Second"), 100)
    calculate_now(cast.operator, plan)
    assert seen_by(cast.operator, plan)["together"][0]["share"] == BOTH
    assert share_of(submit(plan)) == BOTH


def seen_by(operator, plan):
    api(operator).get(path := f"/api/v1/plans/{plan.pk}/together/")
    work_off(JointRun)
    return api(operator).get(path).json()


def test_an_excess_at_a_neighbours_houses_reaches_the_approver_and_the_register(cast):
    def private(data):
        data["layout"]["receptors"][0]["name"] = "Mr Private"

    first = submit(edit(plant(cast.rival, "First", g_s=1.35), private))
    plan = plant(cast.operator, "Second", east_m=-1400)
    calculate_now(cast.operator, plan)
    assert seen_by(cast.operator, plan)["at_neighbours"] == []  # it is not public yet
    approve(cast, first)
    [row] = seen_by(cast.operator, plan)["at_neighbours"]
    # In line at the houses, 1.35 g/s from 480 m gives 0.974, and 1.2 g/s from 1,880 m adds 0.079.
    assert (row["facility"], row["share"]) == ("First", pytest.approx(0.974 + 0.079, abs=0.002))
    assert (row["x"], row["y"]) == pytest.approx((1880, 0), abs=1)

    second = submit(plan)
    assert (reserved(second), share_of(second)) == (["0301"], pytest.approx(0.866, abs=0.002))
    for user, path in (
        (cast.ministry, second.get_absolute_url()),
        (cast.operator, f"/plans/{plan.pk}/sign/"),
    ):
        page = pages(user).get(path).text
        assert ("deciding places of First" in page, "Mr Private" in page) == (True, False)

    def is_told(submission):
        return "calculated to be over the limit" in " ".join(in_plain_words(fresh(submission)).air)

    assert not is_told(first)
    approve(cast, second)
    assert (is_told(first), is_told(second)) == (True, True)
    JointRun.objects.all().delete()
    assert is_told(second)  # by what was signed


def test_a_neighbours_places_keep_its_background_and_limit(cast):
    def in_a_resort(data):
        corners = rows("x y", (480, -50), (480, 50), (560, 50), (560, -50))
        zones = [each | {"name": "Village"} for each in corners]
        data["layout"] |= {"boundary": [], "receptors": [], "zones": zones}
        data["background"] |= {"protected_area": True, "letter": "No. 7"}
        data["background"]["figures"] = [{"code": "0301", "mg_m3": 0.02}]

    # Alone 0.758, and a fifth of the background's 0.1.
    submit(edit(plant(cast.rival, "First", g_s=1.05), in_a_resort))
    second = submit(plant(cast.operator, "Second", east_m=-1400))
    [row] = together_with(second, wait=True).at_neighbours
    assert (row.share, row.limit) == (pytest.approx(0.758 + 0.079 + 0.02, abs=0.002), 0.8)


def test_a_plan_is_not_charged_with_an_excess_that_it_hardly_adds_to(cast):
    submit(plant(cast.rival, "First"))
    submit(plant(cast.rival, "Its twin", east_m=-22))
    small = submit(plant(cast.operator, "Small", east_m=-1050, g_s=0.01))
    assert together_with(small, wait=True).at_neighbours == []


def test_paper_permits_nearby_are_said_to_be_left_out(cast):
    own = submit(plant(cast.operator, "Own"))
    assert "No other plan that" in pages(cast.ministry).get(own.get_absolute_url()).text
    record_paper(cast.ministry, municipality="Rustavi", longitude=RUSTAVI[0], latitude=RUSTAVI[1])
    page = pages(cast.ministry).get(own.get_absolute_url()).text
    assert "No other plan that" not in page
    assert "were not calculated. Within 20 km, for these substances or their groups: 1." in page


def test_many_small_stacks_reach_as_far_as_their_sum(cast):
    def in_forty(data):
        [stack], releases = data["layout"]["sources"], data["releases"]
        [unit], [rate], numbers = releases["sources"], releases["rates"], range(1, 41)
        data["layout"]["sources"] = [stack | {"number": f"e-{n}"} for n in numbers]
        releases["sources"] = [unit | {"number": n, "source": f"e-{n}"} for n in numbers]
        releases["rates"] = [rate | {"release": n, "g_s": 1.2 / 40} for n in numbers]

    # Each alone gives under 0.05 at the other's line, which is 880 m away, and 10·Xm is 660 m.
    submit(edit(plant(cast.rival, "Forty stacks", east_m=-1400), in_forty))
    own = submit(plant(cast.operator, "Own", g_s=1.35))
    assert share_of(own) == pytest.approx(0.974 + 0.079, abs=0.002)


def test_where_total_dust_binds_a_neighbour_with_another_dust_counts(cast, settings):
    settings.TOTAL_DUST = True
    submit(plant(cast.rival, "Grain", code="2937", g_s=2))
    own = submit(plant(cast.operator, "Lime", code="2909", g_s=2))
    assert reserved(own) == ["TSP"]
    # With F = 3, 1 g/s gives 0.313 of 0.5 mg/m³ at 480 m.
    assert share_of(own, "TSP") == pytest.approx(4 * 0.313, abs=0.005)


def test_a_draft_that_is_moved_is_calculated_where_it_now_stands(cast):
    approve(cast, submit(plant(cast.rival, "First", east_m=-22)))
    plan = plant(cast.operator, "Second", east_m=9000)
    calculate_now(cast.operator, plan)
    assert seen_by(cast.operator, plan)["together"][0]["share"] == pytest.approx(0.866, abs=0.002)
    edit(plan, lambda d: d["enterprise"].update(position_x=RUSTAVI[0], position_y=RUSTAVI[1]))
    assert seen_by(cast.operator, plan)["together"][0]["share"] == BOTH


def test_an_application_leaves_no_trace_in_an_approved_neighbours_public_entry(cast):
    first = approve(cast, submit(plant(cast.rival, "First", east_m=-22)))
    entry = in_plain_words(fresh(first)).air
    submit(plant(cast.operator, "Second"))
    assert api(cast.ministry).get(f"/api/v1/submissions/{first.pk}/review/").status_code == 200
    work_off(JointRun)
    assert in_plain_words(fresh(first)).air == entry
