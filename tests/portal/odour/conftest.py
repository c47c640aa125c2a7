"""A plant worked by hand, under an index of 10 and 1 ppm of ammonia at the boundary.

The tower is 30 m high, and governs both outlets.

e-1  20 m, 12 m/s, 373 K and 5 m³/s at 15 °C: He = 25.635 m, so q = 70.97 Nm³/h of ammonia.
     It lies in the tower's wake: Fmax = 1/(3.14·10.5·21), and qt = 60·5.94977·692.37 = 247,166.
e-2  8 m and 1 m across: Hb = 1.5·8 = 12, so I = 10 + 10·log₁₀(0.1·144) = 21.584.
"""

from types import SimpleNamespace

import pytest

from approvals.demo import small_plants
from approvals.demo.building import add_plan, rows, stack
from tests.acting import api, edit
from tests.portal.credentials.acting import accredited, licensed

STANDARDS = {
    "boundary_index": 10,
    "substances": rows("substance boundary_ppm", ("ammonia", 1), ("methyl-mercaptan", 0.002)),
}
TOWER = {"name": "Tower", "height_m": 30, "x": 20, "y": 0, "x2": 30, "y2": 0, "width_m": 10}
DAY = "2024-06-03"


def standards_path(plan):
    return f"/api/v1/municipalities/{plan.facility.municipality_id}/odour-standards/"


@pytest.fixture
def cannery(cast):
    """The judge's licence runs from 10 March 2020 to 9 March 2025."""
    data = small_plants.food_plant((41.79, 41.81), 0.1)
    data["layout"]["sources"] = [
        stack(1, "Cookers", (0, 0), 20, 0.828911, 12, 100),
        stack(2, "Smokehouse", (-20, 0), 8, 1, 8, 60),
    ]
    plan = add_plan(cast.operator, "Cannery", "Kobuleti", data | {"odour": {"buildings": [TOWER]}})
    assert api(cast.ajara).put(standards_path(plan), STANDARDS).status_code == 200
    judge, laboratory = licensed(cast, "2020-03-10"), accredited(cast, "2023-02-01")

    def sample(subject, value, **place):
        credential = judge if subject == "index" else laboratory
        taken = {"measured_on": DAY, "credential": credential.number}
        return {"subject": subject, "value": value, **taken, **place}

    def assess(**tables):
        edit(plan, lambda content: content["odour"].update(tables))
        return api(cast.operator).get(f"/api/v1/plans/{plan.pk}/odour/").json()

    return SimpleNamespace(
        plan=plan, judge=judge, laboratory=laboratory, sample=sample, assess=assess
    )
