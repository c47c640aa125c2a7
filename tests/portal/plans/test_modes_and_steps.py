"""A plant as it really runs: in modes, with limits that step down, and with very many releases."""

from datetime import date

import pytest

from calculations.records import parse
from portal.documents.plan.annexes import annexes_of
from portal.documents.plan.dossier import Dossier
from portal.plans.content import PlanContent
from portal.plans.draft import Draft
from portal.plans.inventory import balances
from portal.plans.snapshot import snapshot_of
from portal.runs.actions import calculate_now
from tests.acting import api, approve, edit, pages, submit


def with_releases(releases, rates, devices=()):
    def change(data):
        stack = data["layout"]["sources"][0]["number"]
        sources = [{"name": "Boiler", "source": stack, "hours_day": 24} | e for e in releases]
        based = [{"basis": "Measured"} | each for each in rates]
        data["releases"] = {"sources": sources, "rates": based, "devices": list(devices)}
        data["workings"] = {"rates": []}

    return change


def draft_of(plan, change):
    change(data := plan.content.model_dump(mode="json"))
    return Draft(plan.facility, parse(PlanContent, data))


def two_fuels(oil_hours=500):
    return with_releases(
        [
            {"number": 1, "hours_year": 5000, "modes": "Gas"},
            {"number": 2, "hours_year": oil_hours, "modes": "oil"},
        ],
        [{"release": 1, "code": "0301", "g_s": 0.1}, {"release": 2, "code": "0301", "g_s": 0.3}],
    )


def test_the_worst_mode_sets_the_rate_and_the_hours_set_the_tonnes(cast, rustavi):
    plan = edit(rustavi, two_fuels())
    result = calculate_now(cast.operator, plan).result
    assert result.verdicts[0].mode == "oil"
    annexes = annexes_of(Dossier(snapshot_of(Draft.of(plan)), result))
    shown = {each.number: str([*each.table.sheet_rows(), each.notes]) for each in annexes}
    assert all("gas" in shown[number] and "oil" in shown[number] for number in (4, 5, 8, 9, 10))
    submission = approve(cast, submit(plan))
    # 0.1 g/s for 5,000 h is 1.8 t, and 0.3 g/s for 500 h is 0.54 t.
    assert api().get(f"/api/v1/register/{submission.pk}/").json()["limits"] == [
        {"code": "0301", "g_s": 0.3, "t_year": pytest.approx(2.34)}
    ]
    assert "(oil)" in pages(cast.ministry).get(f"/submissions/{submission.pk}/result/").text


def test_modes_whose_hours_do_not_fit_in_a_year_bar_submission(rustavi):
    assert "modes-overlap" in [each.name for each in draft_of(rustavi, two_fuels(4000)).errors]


def test_limits_step_down_year_by_year_as_devices_are_fitted(rustavi):
    device = {"release": 1, "code": "0301", "name": "Scrubber", "actual_pct": 50}
    change = with_releases(
        [{"number": 1, "hours_year": 5000}],
        [{"release": 1, "code": "0301", "g_s": 4, "t_year": 36.5}],
        [device | {"promised_by": day} for day in ("2029-01-01", "2030-04-11")],
    )
    granted = snapshot_of(draft_of(rustavi, change)).granted
    years = granted.by_year(date(2027, 12, 22), date(2031, 12, 31))
    # 2027 has 10 days of the term. 2030 has 100 days at 0.05 t a day and 265 at 0.025.
    expected = [(4, 1), (4, 36.5), (2, 18.25), (2, 11.625), (1, 9.125)]
    assert [(each.g_s, round(each.t_year, 6)) for each in years] == expected
    days = (date(2028, 12, 31), date(2029, 1, 1), date(2030, 4, 11))
    assert [sum(granted.by_source_on(day).values()) for day in days] == [4, 2, 1]


@pytest.mark.parametrize(("numbers", "organised_t"), [(range(1, 601), 600), ((1, 500), 1)])
def test_organised_releases_run_on_past_499(rustavi, numbers, organised_t):
    change = with_releases(
        [{"number": number, "hours_year": 5000} for number in numbers],
        [{"release": number, "code": "0301", "g_s": 0.1, "t_year": 1} for number in numbers],
    )
    draft = draft_of(rustavi, change)
    assert balances(draft.inventory.streams)[0].untreated_organised == organised_t
    annex_4 = annexes_of(Dossier(snapshot_of(draft), None))[3]
    assert ("500–600" in annex_4.notes[-1]) == (organised_t == 600)
