"""Limits beside Annex 9: those in mg/Nm³, and temporary rates."""

from datetime import timedelta

import pytest

from approvals.demo.measurers import issue
from approvals.demo.stack_tests import boiler_protocol
from approvals.monitoring import actions
from approvals.monitoring.commissions import commission_control
from approvals.monitoring.content import StackTestContent
from calculations.records import parse
from portal.core.clock import today
from portal.plans.actions import version_of
from tests.acting import approve, decide, edit, pages, submit


def signed_test(cast, plan, **changes):
    laboratory = cast.lab.seats[0].organisation
    issue(cast.ministry, cast.lab, laboratory)
    control = commission_control(cast.ministry, plan.facility, laboratory)
    protocol = parse(StackTestContent, boiler_protocol(today(), 20, 20) | changes)
    test = actions.start(cast.lab, control, protocol)
    actions.enter_signature(cast.lab, test, version_of(test.content))
    return test


@pytest.mark.parametrize(("limit", "verdict"), [(25, "within"), (21, "exceeds")])
def test_a_result_above_a_limit_on_concentration_is_not_within(cast, rustavi, limit, verdict):
    approve(cast, submit(rustavi))
    # 20 mg/Nm³ at 4.5 per cent of oxygen is 21.82 at 3.
    test = signed_test(cast, rustavi, analyses=[{"code": "0301", "limit_mg_nm3": limit}])
    row = test.comparisons.get(code="0301")
    assert (row.verdict, row.g_s < row.limit_g_s) == (verdict, True)
    assert "21.82 mg/Nm³" in pages(cast.ministry).get(test.get_absolute_url()).text


def test_a_temporarily_agreed_rate_is_the_limit_until_its_day(cast, rustavi):
    def promise(data):
        day = str(today() + timedelta(days=300))
        data["releases"]["devices"] = [
            {"release": 1, "code": "0301", "name": "Burner", "actual_pct": 99, "promised_by": day}
        ]

    plan = decide(
        cast.ministry, submit(edit(rustavi, promise)), "approve", accept_temporary_rates=True
    )
    row = signed_test(cast, rustavi).comparisons.get(code="0301")
    assert (row.verdict, row.limit_g_s) == ("within", plan.granted.temporary[0].g_s)
