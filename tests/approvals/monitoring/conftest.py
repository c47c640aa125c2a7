"""The instruction's worked flow: 10,000 m³/h at 1000 − 5 hPa, 150 °C and 8% is 5,832.08 Nm³/h.

So 1,000 mg/Nm³ is 5.83208 kg/h, or 1.62002 g/s. The kiln's limit is 12 g/s of 0330 at e-1.
"""

from types import SimpleNamespace

import pytest

from approvals.demo.building import rows
from portal.plans.actions import commission
from tests.acting import api, approve, submit
from tests.plans import add_worked_stack
from tests.portal.credentials.acting import SIGNED, accredited, on

GAS = {"barometric_hpa": 1000, "duct_hpa": -5, "temperature_c": 150, "moisture_pct": 8}
DUCT = {"length_mm": 500, "width_mm": 500, "speed_ms": 100 / 9}


def protocol(mg=7000, code="0330", **changes):
    return {
        "source": "e-1",
        "measured_on": "2024-06-03",
        "load_pct": 100,
        "instruments": rows(
            "name kind calibrated_on",
            ("Pitot tube", "flow", "2022-01-01"),
            ("Analyser", "gas_analyser", changes.get("measured_on", "2024-06-03")),
        ),
        "gas_readings": [GAS | DUCT] * 3,
        "substance_readings": [{"code": code, "concentration_mg_m3": mg}] * 3,
        **changes,
    }


@pytest.fixture
def kiln(cast):
    """Approved on 10 January 2024. The laboratory has been accredited since 1 February 2023."""
    accredited(cast, "2023-02-01")
    plan = add_worked_stack(cast.operator)
    with on("2024-01-10"):
        submission = approve(cast, submit(plan))
    own = commission(cast.operator, plan.facility, cast.lab.seats[0].organisation)
    laboratory = api(cast.lab)

    def draft(content, commission=own.pk):
        answer = laboratory.post(
            "/api/v1/stack-tests/", {"commission": commission, "content": content}
        )
        assert answer.status_code == 201, answer.data
        return answer.data

    def sign(test):
        given = {"version": test["version"], **SIGNED}
        return laboratory.post(f"/api/v1/stack-tests/{test['id']}/sign/", given)

    return SimpleNamespace(
        plan=plan,
        submission=submission,
        commission=own,
        draft=draft,
        sign=sign,
        file=lambda *given, **changes: sign(draft(protocol(*given, **changes))).data,
    )
