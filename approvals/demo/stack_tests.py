"""A fictional laboratory's commissions and signed tests."""

from datetime import date, timedelta

from django.utils import timezone

from approvals.demo.building import Data, rows
from approvals.monitoring import actions
from approvals.monitoring.commissions import commission_control
from approvals.monitoring.content import StackTestContent
from approvals.monitoring.kind import STACK_TESTS
from calculations.records import parse
from portal.accounts.models import User
from portal.core import clock
from portal.core.clock import today
from portal.plans.actions import commission, version_of
from portal.plans.models import Facility


def boiler_protocol(day: date, nitrogen_mg: float, carbon_mg: float) -> Data:
    """Three readings in the gas boilers' stack, around these concentrations."""
    calibrated_on = day - timedelta(days=100)
    return {
        "source": "e-1",
        "measured_on": day,
        "place": "The stack's sampling ports, 12 m up",
        "load_pct": 100,
        "fuel": "Natural gas",
        "measured_by": "Ketevan Probadze",
        "attended_by": "Giorgi Placeholdze",
        "reference_oxygen_pct": 3,
        "instruments": rows(
            "name serial kind calibrated_on",
            ("Flue gas analyser", "DEMO-1", "gas_analyser", calibrated_on),
            ("Pitot tube", "DEMO-2", "flow", calibrated_on),
        ),
        "analyses": rows(
            "code method uncertainty_pct", ("0301", "EN 14792", 10), ("0337", "EN 15058", 6)
        ),
        "gas_readings": rows(
            "barometric_hpa temperature_c moisture_pct duct_hpa diameter_mm speed_ms oxygen_pct",
            (962, 134, 14, -1.2, 1000, 8.3, 4.6),
            (962, 136, 14, -1.1, 1000, 8.5, 4.4),
            (961, 135, 14, -1.2, 1000, 8.4, 4.5),
        ),
        "substance_readings": [
            {"code": code, "concentration_mg_m3": round(mg * scatter)}
            for code, mg in (("0301", nitrogen_mg), ("0337", carbon_mg))
            for scatter in (0.97, 1.04, 0.99)
        ],
    }


def add_stack_tests(cast: dict[str, User]) -> None:
    """Two own tests within the limits, then a control test above one of them."""
    signatory, now = cast["lab"], timezone.now()
    laboratory = signatory.seats[0].organisation
    tested, untested = (
        Facility.objects.get(name=f"{town} heating plant") for town in ("Tbilisi", "Rustavi")
    )
    own = commission(cast["rival"], tested, laboratory)
    control = commission_control(cast["ministry"], tested, laboratory)
    commission_control(cast["ministry"], untested, laboratory)
    for days_ago, given, *readings in (
        (700, own, 335, 880),
        (340, own, 380, 930),
        (20, control, 545, 960),
    ):
        with clock.set_to(now - timedelta(days=days_ago)):
            content = parse(StackTestContent, boiler_protocol(today() - timedelta(2), *readings))
            test = actions.start(signatory, given, content)
            STACK_TESTS.carry_out(signatory, test, "sign", version=version_of(test.content))
