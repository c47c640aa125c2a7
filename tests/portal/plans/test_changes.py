"""Art. 4.11."""

import pytest

from approvals.demo import batumi
from calculations.records import parse
from portal.plans.changes import annulling_changes
from portal.plans.content import PlanContent
from tests.portal.plans.test_checks import put

APPROVED = parse(PlanContent, batumi.PLAN)


@pytest.mark.parametrize(
    ("changes", "triggers"),
    [
        ({"enterprise.capacities[0].amount": 40}, ["capacity"]),
        ({"enterprise.activity": "Production of concrete"}, ["profile"]),
        ({"enterprise.products[0].name": "Concrete"}, ["profile"]),
        ({"enterprise.fuels[1].amount": 61}, ["fuel_amount"]),
        ({"enterprise.fuels[1].kind": "fuel_oil"}, ["fuel_type"]),
        ({"layout.sources[0].number": "e-13"}, ["new_source"]),
        ({"layout.sources[0].count": 2}, ["new_source"]),
        ({"releases.sources[5].number": 7}, ["new_source"]),
        ({"releases.devices[0].design_pct": 90}, ["trapping_device"]),
        ({"releases.devices[3].release": 6}, ["trapping_device"] * 2),
        ({"enterprise.fuels[1].amount": 59}, []),
        ({"enterprise.fuels[1].name": "Gas oil"}, []),
        ({"enterprise.fuels[0].amount": 525.6, "enterprise.fuels[0].unit": "t_year"}, []),
        ({"enterprise.head_phone": "+995 1"}, []),
        ({"enterprise.activity": "production of  HOT-MIX asphalt"}, []),
        ({"enterprise.capacities[0].name": "The line"}, []),
        ({"releases.devices[0].utilised_pct": 50}, []),
    ],
)
def test_what_is_a_trigger_and_what_is_not(changes, triggers):
    data = APPROVED.model_dump(mode="json")
    for path, value in changes.items():
        put(data, path, value)
    assert [
        each.trigger for each in annulling_changes(APPROVED, parse(PlanContent, data))
    ] == triggers
