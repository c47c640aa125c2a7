from datetime import timedelta

import pytest
from django.urls import reverse

from portal.core.clock import today
from portal.plans.content.releases import Device
from portal.plans.derived import Derived
from portal.plans.downloads import sources_file
from portal.plans.draft import Draft
from portal.plans.source_import import with_sources
from portal.runs.actions import calculate_now
from portal.runs.changes import Changes, SourceChange, with_changes
from portal.runs.models import CutSearch, Run
from portal.tables.reading import read_table
from portal.tables.source_layout import detect_layout
from portal.tables.sources import read_source_table
from tests.acting import (
    PASSWORD,
    api,
    approve,
    edit,
    fresh,
    pages,
    skip_rendering,
    submit,
    work_off,
)
from tests.approvals.workflow.test_route import SIGNED
from tests.forms import form_on
from tests.plans import CM_PER_G_S, TLVC, add_worked_stack

ALLOWED_G_S = TLVC / CM_PER_G_S  # 32.19


@pytest.fixture
def run(cast):
    return calculate_now(cast.operator, add_worked_stack(cast.operator, 50))


def search(user, run, **choices):
    answer = api(user).post(f"/api/v1/runs/{run.pk}/cuts/", choices)
    assert answer.status_code == 202, answer.text
    work_off(CutSearch)
    return api(user).get(f"/api/v1/cuts/{answer.json()['id']}/").json()


def apply(user, found):
    return api(user).post(f"/api/v1/cuts/{found['id']}/apply/")


def test_applied_cuts_comply_and_bind_within_one_per_cent(cast, run):
    assert run.complies is False
    found = search(cast.operator, run)
    [cut] = found["result"]["cuts"]
    assert cut["allowed_g_s"] == pytest.approx(ALLOWED_G_S, rel=0.01)
    assert cut["trapping_pct"] == pytest.approx(100 * (1 - ALLOWED_G_S / 50), abs=0.5)

    after = apply(cast.operator, found).json()["id"]
    work_off(Run)
    assert 0.99 <= Run.objects.get(pk=after).highest_share <= 1
    assert [each.name for each in fresh(run.plan).content.releases.devices] == ["Planned abatement"]
    assert apply(cast.operator, found).status_code == 409  # a second click adds no second device


def test_a_fixed_source_is_not_cut_even_if_nothing_else_would_help(cast, run):
    found = search(cast.operator, run, fixed=["e-1"])
    assert (found["result"]["feasible"], found["result"]["cuts"]) == (False, [])
    assert found["result"]["warnings"]
    assert apply(cast.operator, found).status_code == 409


def test_the_cheaper_of_two_like_sources_takes_the_whole_cut(cast, run):
    def twin(data):
        data["layout"]["sources"].append(data["layout"]["sources"][0] | {"number": "e-2"})
        releases = data["releases"]
        releases["sources"].append(releases["sources"][0] | {"number": 2, "source": "e-2"})
        releases["rates"] = [releases["rates"][0] | {"release": n, "g_s": 25} for n in (1, 2)]

    run = calculate_now(cast.operator, edit(run.plan, twin))
    for costly, cheap in (("e-1", "e-2"), ("e-2", "e-1")):
        [cut] = search(cast.operator, run, weights={costly: 3})["result"]["cuts"]
        assert cut["source"] == cheap
        assert cut["allowed_g_s"] == pytest.approx(ALLOWED_G_S - 25, abs=0.3)


def test_dust_complies_although_better_trapping_changes_its_settling(cast, run):
    dusty = edit(run.plan, lambda data: data["releases"]["rates"][0].update(code="2908", g_s=400))
    found = search(cast.operator, calculate_now(cast.operator, dusty))
    after = apply(cast.operator, found).json()["id"]
    work_off(Run)
    after = Run.objects.get(pk=after)
    assert after.site.sources[0].emissions[0].settling == 2  # it was 3 with no device
    assert after.complies


def test_the_page_keeps_a_bad_weight_and_then_shows_the_cuts(cast, run):
    browser, url = pages(cast.operator), f"/runs/{run.pk}/cuts/"
    refused = browser.post(url, {"weight-0": "much"})
    assert (refused.status_code, 'value="much"' in refused.text) == (400, True)
    assert browser.post(url, {"weight-0": "1,5"}).status_code == 302
    work_off(CutSearch)
    assert "Apply to the draft" in browser.get(url).text


def test_an_unknown_source_is_named(cast, run):
    answer = api(cast.operator).post(f"/api/v1/runs/{run.pk}/cuts/", {"fixed": ["e-9"]})
    assert (answer.status_code, "no source e-9" in answer.text) == (400, True)


@pytest.mark.parametrize("way", ["even", "taller"])
def test_each_other_way_complies_with_its_margin(cast, run, way):
    found = search(cast.operator, run, margin_pct=20)
    after = api(cast.operator).post(f"/api/v1/cuts/{found['id']}/apply/", {"way": way}).json()["id"]
    work_off(Run)
    assert 0.78 < Run.objects.get(pk=after).highest_share <= 1 / 1.2


@pytest.mark.parametrize(("g_s", "trapping"), [(600, [94.66]), (700, [])])
def test_a_gas_is_never_cut_by_more_than_95_per_cent(cast, run, g_s, trapping):
    plan = edit(run.plan, lambda data: data["releases"]["rates"][0].update(g_s=g_s))
    result = search(cast.operator, calculate_now(cast.operator, plan))["result"]
    for way in (result, result["even"]):
        assert [cut["trapping_pct"] for cut in way["cuts"]] == pytest.approx(trapping, abs=0.03)
        assert way["feasible"] is bool(trapping)


def test_a_stack_still_to_be_raised_is_judged_at_todays_height_too(cast, run):
    found = search(cast.operator, run, margin_pct=10)
    api(cast.operator).post(f"/api/v1/cuts/{found['id']}/apply/", {"way": "taller"})
    work_off(Run)
    assert "with reservations" in pages(cast.operator).get(run.plan.get_absolute_url()).text
    after = Run.objects.latest("pk")
    compared = pages(cast.operator).get(reverse("run-comparison", args=[run.pk, after.pk]))
    assert compared.text.count("Complies, with reservations") == 1
    submission = submit(run.plan)
    [doubt] = submission.filing.result.doubts
    assert (doubt.name, doubt.share) == (
        "unbuilt-stack",
        pytest.approx(50 * CM_PER_G_S / TLVC, rel=1e-3),
    )
    ministry, address = pages(cast.ministry), f"{submission.get_absolute_url()}approve/"
    assert "still to be raised, in metres: e-1 (Stack) 35 →" in ministry.get(address).text
    skip_rendering()
    typed = form_on(ministry.get(address)) | {"password": PASSWORD}
    assert ministry.post(address, typed).status_code == 400
    assert ministry.post(address, typed | {"reason": "It is being built."}).status_code == 302
    entry = pages().get(f"/register/{submission.pk}/").text
    assert "taller stacks, which were not yet built" in entry
    assert "In that case the air reaches 156% of the limit" in entry  # 50 / 32.19 = 1.553


def test_an_imported_table_leaves_a_stack_unbuilt(run):
    raised = {"height_m": 50, "height_today_m": 35}
    plan = edit(run.plan, lambda data: data["layout"]["sources"][0].update(raised))
    table = read_table(sources_file(plan).content)
    imported = with_sources(plan.content, read_source_table(table, detect_layout(table)), "", True)
    assert imported.layout.sources[0].height_today_m == 35


@pytest.mark.parametrize(
    ("status", "heights", "today_m"),
    [("operating", [50, 60], 35), ("operating", [50, 30], None), ("construction", [50], None)],
)
def test_only_a_stack_that_stands_lower_keeps_todays_height(cast, run, status, heights, today_m):
    content = edit(run.plan, lambda data: data["enterprise"].update(status=status)).content
    for height_m in heights:
        changes = Changes(sources=(SourceChange(id="e-1", height_m=height_m),))
        content = with_changes(Derived(run.plan.facility, content), changes)
    assert content.layout.sources[0].height_today_m == today_m


@pytest.mark.parametrize(
    ("name", "pct", "expected"),
    [
        ("planned abatement", 90, {"placeholder-device"}),
        ("Planned  abatement 2.", 90, {"placeholder-device"}),
        ("Scrubber", 99.9, {"unlikely-efficiency"}),
    ],
)
def test_a_promise_is_of_a_real_device(cast, run, name, pct, expected):
    device = {"release": 1, "code": "0330", "name": name, "design_pct": pct, "actual_pct": pct}
    device["promised_by"] = str(today() + timedelta(days=200))
    plan = edit(run.plan, lambda data: data["releases"].update(devices=[device]))
    assert {each.name for each in Draft.of(plan).findings} == {"promised-devices", *expected}


def test_a_promised_device_needs_a_name_that_says_what_it_is(cast):
    plan = add_worked_stack(cast.operator)

    def is_refused(name, planned=True):
        device = Device(release=1, code="0330", name=name, actual_pct=50, planned=planned)
        releases = plan.content.releases.model_copy(update={"devices": (device,)})
        draft = Draft(plan.facility, plan.content.model_copy(update={"releases": releases}))
        return "placeholder-device" in {each.name for each in draft.errors}

    empty = [
        *("?", "—", "1", "x", "XXX", "n/a", "TBD", "t.b.c.", "New device 2", "To be decided"),
        *("Planned abatement (to be chosen)", "Planned abatement for the kiln", "Not yet known"),
        *("დასაზუსტებელია", "დაგეგმილი შემცირების ღონისძიება (ახალი)", "Уточняется", "не выбрано"),
    ]
    real = ["ЦН-15", "ESP", "SCR", "Ц-800", "New bag filter", "სველი სკრუბერი", "Low-NOx burner"]
    real += ["Wet scrubber (model to be confirmed)", "Planned abatement: bag filter", "X-500"]
    real += ["Рукавный фильтр (тип уточняется)", "ფილტრი (მოდელი დაზუსტდება)", "Ц - 800"]
    empty += ["Новое устройство", "ახალი მოწყობილობა", "Planned measures", "To be installed"]
    assert [name for name in empty + real if is_refused(name)] == empty
    assert [name for name in empty if is_refused(name, planned=False)] == []


def test_the_pages_name_the_source_and_substance_of_a_cut(cast, run):
    approve(cast, submit(edit(run.plan, lambda data: data["releases"]["rates"][0].update(g_s=9))))
    plan = edit(run.plan, lambda data: data["releases"]["rates"][0].update(g_s=50))
    apply(cast.operator, search(cast.operator, calculate_now(cast.operator, plan)))
    work_off(Run)
    browser, where = pages(cast.operator), "Release source 1 (Kiln), 0330 Sulphur dioxide: "
    page = browser.get(plan.get_absolute_url()).text
    assert f"{where}Planned abatement is only planned." in page
    assert f"{where}“Planned abatement” only holds a place." in page
    assert "The devices of release source 1 (Kiln) differ." in page
    for name in ("plan-sign", "plan-submit-signed"):
        assert f"The first is: {where}" in browser.get(reverse(name, args=[plan.pk])).text
    refused = api(cast.operator).post(f"/api/v1/plans/{plan.pk}/submit/", SIGNED)
    assert "The first is: Release source 1, 0330: " in refused.json()["detail"]

    named = {"name": "Scrubber", "promised_by": str(today() + timedelta(days=200))}
    edit(plan, lambda data: data["releases"]["devices"][0].update(named))
    calculate_now(cast.operator, fresh(plan))
    assert "source e-1 (Stack) emits 50" in browser.get(reverse("plan-sign", args=[plan.pk])).text
