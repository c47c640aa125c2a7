"""Fictional odour standards, and the odour section of the food plants under them."""

from datetime import timedelta

from approvals.demo.building import Data, rows
from calculations.records import parse
from portal.accounts.models import User
from portal.catalogue.models import Municipality
from portal.core.clock import today
from portal.credentials.models import Credential
from portal.odour.actions import set_standards
from portal.plans.odour.standards import Standards

TOWNS = ("Batumi", "Keda")
STANDARDS: Data = {
    "boundary_index": 12,
    "order": "Order 7 (fictional)",
    "substances": rows(
        "substance boundary_ppm",
        ("ammonia", 1),
        ("hydrogen-sulphide", 0.02),
        ("methyl-mercaptan", 0.002),
        ("trimethylamine", 0.005),
    ),
}


def add_standards(agency: User) -> None:
    for town in TOWNS:
        set_standards(agency, Municipality.objects.get(name=town), parse(Standards, STANDARDS))


def food_plant_section(laboratory: Credential, judge: Credential) -> Data:
    day, by_lab, by_judge = today() - timedelta(days=40), laboratory.number, judge.number
    return {
        "description": "The cookers smell of fish and the smokehouse of smoke. A scrubber for the "
        "smokehouse is being designed.",
        "buildings": rows(
            "name height_m x y x2 y2 width_m",
            ("Cannery", 9, -35, 5, -12, 5, 20),
            ("Cold store", 12, 10, 20, 40, 20, 16),
        ),
        "air": rows(
            "source subject value measured_on credential",
            ("e-1", "index", 23, day, by_judge),
            ("e-1", "trimethylamine", 1.8, day, by_lab),
            ("e-1", "methyl-mercaptan", 0.05, day, by_lab),
            ("e-2", "index", 34, day, by_judge),
            ("", "index", 11, day, by_judge),
        ),
        "water": rows(
            "name outflow_m3_s subject value measured_on credential",
            ("Sewer outfall", 0.004, "hydrogen-sulphide", 0.015, day, by_lab),
        ),
    }
