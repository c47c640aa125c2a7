import pytest

from tests.acting import edit, fresh
from tests.portal.plans.typing_in import DUST, KILN, Page, new_plan


@pytest.fixture
def bricks(cast):
    plan = new_plan(cast)
    edit(plan, lambda data: data["enterprise"].update(working_days=250, working_hours=8))
    edit(plan, lambda data: data["climate"].update(hottest_c=26, wind_5pct_ms=7))
    return fresh(plan)


@pytest.fixture
def two_stacks(cast, bricks):
    vent = KILN | {"name": "Vent", "height_m": 6, "x": 20, "code": "CO"}
    Page(cast, bricks, "stacks").add("sources", KILN, DUST | {"code": "SO2"}, vent, DUST).save()
    return fresh(bricks)
