"""Named checks on a plan. Each says where the fault is and what figure it expected."""

from portal.plans.checks import (
    amounts,
    chain,
    completeness,
    ground,
    heights,
    modes,
    placement,
    rates,
    resorts,
    surroundings,
    trapping,
)
from portal.plans.checks.finding import CHECKS, Finding, Severity
from portal.plans.derived import Derived

__all__ = [
    "Finding",
    "Severity",
    "amounts",
    "chain",
    "completeness",
    "findings_in",
    "ground",
    "heights",
    "modes",
    "placement",
    "rates",
    "resorts",
    "surroundings",
    "trapping",
]


def findings_in(draft: Derived) -> list[Finding]:
    return [
        Finding(name, severity, problem)
        for name, severity, inspect in CHECKS
        for problem in inspect(draft)
    ]
