"""Joint runs and maps count the plants as they stand today, against today's catalogue.

By Art. 6.1, 1.2 g/s of NO₂ from the 8 m stack gives 0.866 of the TLVC at 480 m and 0.807 at 502 m.
From 20 m it gives 0.449 at 480 m.
"""

from importlib import import_module

import pytest
from django.apps import apps

from approvals.analysis import neighbours
from approvals.analysis.models import JointRun
from approvals.analysis.neighbours import joint_reservations, together_with
from approvals.demo.building import rows
from approvals.register.plain_words import in_plain_words
from portal.catalogue.models import Substance, SummationGroup
from portal.runs.actions import calculate_now
from portal.runs.models import Run
from tests.acting import api, approve, decide, edit, fresh, pages, submit, work_off
from tests.approvals.analysis.test_analysis import draw, hotspots
from tests.approvals.analysis.test_neighbours import BOTH, promising, reserved, seen_by, share_of
from tests.approvals.analysis.test_together import plant
from tests.plans import add_worked_stack


def to_be_raised(plan, height_m=20):
    heights = {"height_m": height_m, "height_today_m": 8}
    return edit(plan, lambda data: data["layout"]["sources"][0].update(heights))


def in_the_register(submission):
    return " ".join(in_plain_words(fresh(submission)).air)


def test_a_stack_that_is_still_to_be_raised_counts_at_todays_height(cast):
    first = approve(cast, submit(to_be_raised(plant(cast.rival, "First", east_m=-22))))
    town = first.facility.municipality_id
    highest = hotspots(cast.ministry, substance="0301", municipality=town)[0]
    assert highest["share"] == pytest.approx(0.866, abs=0.002)

    plan = to_be_raised(plant(cast.operator, "Second"))
    calculate_now(cast.operator, plan)
    assert seen_by(cast.operator, plan)["together"][0]["share"] == BOTH
    second = submit(plan)
    assert (share_of(second), reserved(second)) == (BOTH, ["0301"])


def test_an_excess_of_its_own_low_stack_is_not_laid_on_the_neighbours(cast):
    other = approve(cast, submit(plant(cast.rival, "Trace", east_m=-22, code="0330", g_s=0.001)))
    own = submit(to_be_raised(plant(cast.operator, "Own", g_s=1.8)))
    assert share_of(own) == pytest.approx(0.866 * 1.5, abs=0.003)
    [fact] = [each.fact for each in joint_reservations(own, True) if each.code == "0301"]
    assert "even without the neighbouring plants" in fact
    # The plan has a real part in the groups' excess at the neighbour's houses.
    assert [each.code for each in together_with(own).at_neighbours] == ["6009", "6010"]
    approve(cast, own)
    assert together_with(fresh(other), wait=True).at_neighbours == []
    assert "over the limit (Nitrogen dioxide + Sulphur dioxide;" in in_the_register(own)
    assert "taller stacks" in in_the_register(own)


def test_a_run_under_earlier_rules_is_not_used(cast, monkeypatch):
    submit(to_be_raised(plant(cast.rival, "First", east_m=-22)))
    with monkeypatch.context() as earlier:
        earlier.setattr(neighbours, "JOINT_RULES", 0)
        earlier.setattr("approvals.analysis.merging.site_on", lambda day, site, *plan: site)
        second = submit(plant(cast.operator, "Second"))
        assert share_of(second) < 0.866 + 0.449
    assert share_of(second) == BOTH


def test_a_device_that_is_planned_for_no_day_counts_as_absent(cast):
    approve(cast, submit(plant(cast.rival, "First", east_m=-22)))
    device = rows(
        "release code name design_pct actual_pct planned", (1, "0301", "Wet", 50, 50, True)
    )
    plan = edit(plant(cast.operator, "Second"), lambda d: d["releases"].update(devices=device))
    calculate_now(cast.operator, plan)
    assert seen_by(cast.operator, plan)["together"][0]["share"] == BOTH


def test_a_tightened_tlvc_holds_and_a_loosened_one_does_not(cast):
    approve(cast, submit(plant(cast.rival, "First", east_m=-22, g_s=0.6)))
    second = submit(plant(cast.operator, "Second", g_s=0.6))
    for tlvc, counted, codes in ((0.2, 0.2, []), (0.15, 0.15, ["0301"]), (0.4, 0.2, [])):
        Substance.objects.filter(code="0301").update(tlvc_single=tlvc)
        assert share_of(second) == pytest.approx((0.866 + 0.807) * 0.1 / counted, abs=0.005)
        assert reserved(second) == codes


def test_a_tightened_group_orders_the_work_afresh(cast):
    submit(plant(cast.rival, "Sulphur", code="0330", g_s=1.5))
    own = submit(plant(cast.operator, "Nitrogen", g_s=0.6))
    assert share_of(own, "6009") == pytest.approx(0.866, abs=0.002)
    SummationGroup.objects.filter(code="6009").update(limit=0.8)
    assert share_of(own, "6009") == pytest.approx(0.866 / 0.8, abs=0.003)


def test_a_low_stack_with_no_device_is_judged_as_both_though_each_alone_complies(cast):
    own = submit(promising(to_be_raised(plant(cast.operator, "Own", g_s=2.4)), 200))
    form = pages(cast.ministry).get(f"{own.get_absolute_url()}approve/").context["form"]
    assert form.fields["reason"].required
    own = decide(cast.ministry, own, "approve", accept_temporary_rates=True)
    first = in_plain_words(own).air[0]
    assert ("reaches 174%" in first, first.endswith("over the limit.")) == (True, True)  # 2 × 0.866


def test_the_register_leads_with_todays_height(cast):
    own = approve(cast, submit(to_be_raised(plant(cast.operator, "Own", g_s=2.4))))
    assert "reaches 174%" in in_plain_words(own).air[0]


def test_the_register_keeps_a_joint_excess_while_it_is_worked_out_again(cast):
    first = approve(cast, submit(plant(cast.rival, "First", east_m=-22)))
    second = submit(plant(cast.operator, "Second"))
    work_off(JointRun)
    together_with(second := approve(cast, second), wait=True)
    Substance.objects.filter(code="0301").update(tlvc_single=0.19)
    assert together_with(second).rows is None
    assert "neighbouring" in in_the_register(first)
    work_off(JointRun)
    assert ("neighbouring" in in_the_register(first), second.joint_runs.count()) == (True, 1)


def test_the_api_says_that_a_map_may_be_too_low(cast):
    own = submit(plant(cast.operator, "Own"))
    drawn = draw(cast.ministry, substance="0301", under_review=own.pk).json()["id"]

    def is_flagged():
        return api(cast.ministry).get(f"/api/v1/cumulative-maps/{drawn}/").json()["may_be_too_low"]

    assert is_flagged() is False
    Substance.objects.filter(code="0301").update(tlvc_single=0.1)
    assert is_flagged() is True


def test_an_upgrade_marks_the_runs_that_have_reservations(cast):
    plans = [to_be_raised(plant(cast.operator, "Low", g_s=2.4)), add_worked_stack(cast.operator)]
    runs = [calculate_now(cast.operator, plan) for plan in plans]
    Run.objects.update(has_reservations=False)
    import_module("portal.runs.migrations.0004_reservations").mark_stored_runs(apps, None)
    assert [fresh(run).has_reservations for run in runs] == [True, False]
