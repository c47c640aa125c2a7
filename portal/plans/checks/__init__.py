"""Named checks on a plan. Each says where the fault is and what figure it expected."""

from typing import TYPE_CHECKING

from portal.plans.checks import amounts, chain, completeness, placement, surroundings
from portal.plans.checks.finding import CHECKS, Finding, Severity

if TYPE_CHECKING:
    from portal.plans.draft import Draft

__all__ = [
    "Finding",
    "Severity",
    "amounts",
    "chain",
    "completeness",
    "findings_in",
    "placement",
    "surroundings",
]


def findings_in(draft: "Draft") -> list[Finding]:
    return [
        Finding(name, severity, problem)
        for name, severity, inspect in CHECKS
        for problem in inspect(draft)
    ]
