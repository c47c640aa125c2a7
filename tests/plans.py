"""A plan small enough to work by hand."""

from approvals.demo import small_plants
from approvals.demo.building import add_plan, rows, stack

RUSTAVI = (45.0262, 41.5381)
# OND-86's worked stack: H = 35 m, D = 1.4 m, w = 7 m/s, ΔT = 100 K, at 12 g/s.
CM, XM, UM = 0.18642, 430.40, 2.2202
CM_PER_G_S = CM / 12
TLVC = 0.5  # of sulphur dioxide


def worked_stack(g_s=12, at=RUSTAVI):
    """Sulphur dioxide from that stack alone, no background, and a school Xm to its east."""
    plan = small_plants.boiler_house(at, 1)
    plan["climate"]["hottest_c"] = 25
    plan["enterprise"]["fuels"] = []
    plan["background"] = {"population": 5000}
    plan["layout"] |= {
        "sources": [stack(1, "Stack", (0, 0), 35, 1.4, 7, 125)],
        "receptors": rows("name kind x y", ("School", "settlement", XM, 0)),
    }
    plan["releases"] = {
        "sources": rows(
            "number name workshop source hours_day hours_year", (1, "Kiln", "Hall", "e-1", 24, 7200)
        ),
        "rates": rows("release code g_s basis", (1, "0330", g_s, "Measured")),
    }
    plan["workings"] = {"rates": []}
    return plan


def add_worked_stack(user, g_s=12, name="Kiln", at=RUSTAVI):
    return add_plan(user, name, "Rustavi", worked_stack(g_s, at))
