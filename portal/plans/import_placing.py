"""An imported table's sources in the coordinates that the plan uses."""

import statistics
from typing import Any

from django.utils.translation import gettext_noop

from calculations.coordinates import Point, convert
from calculations.messages import refusal
from portal.plans.content import PlanContent
from portal.plans.coordinates import Frame
from portal.tables.positions import System
from portal.tables.sources import SourceTable


def usual_system(plan: PlanContent) -> System | None:
    """That of a table whose own system nobody names. Local metres are left for it to bear out."""
    return None if plan.layout.system == "local" else plan.layout.system


def placed_in(plan: PlanContent, table: SourceTable) -> tuple[PlanContent, list[dict[str, Any]]]:
    """A plan that has placed nothing yet takes the table's system, and its position from it."""
    system = table.system
    if system is None:
        return plan, table.sources
    if not plan.drawings.anchors and not any(
        isinstance(rows, tuple) and rows for _name, rows in plan.layout
    ):
        return _adopting(plan, system, table), table.sources
    if system == plan.layout.system:
        return plan, table.sources
    return plan, [_moved(source, system, plan) for source in table.sources]


def _adopting(plan: PlanContent, system: System, table: SourceTable) -> PlanContent:
    changes: dict[str, Any] = {"layout": plan.layout.model_copy(update={"system": system})}
    if system != "local" and plan.enterprise.position_x is None:
        middle = {
            f"position_{axis}": round(statistics.median(each[axis] for each in table.sources))
            for axis in "xy"
        }
        changes["enterprise"] = plan.enterprise.model_copy(
            update={"position_system": system, **{name: float(m) for name, m in middle.items()}}
        )
    return plan.model_copy(update=changes)


def _moved(source: dict[str, Any], system: System, plan: PlanContent) -> dict[str, Any]:
    moved = dict(source)
    digits = 7 if plan.layout.system == "geographic" else 3
    for x, y in (("x", "y"), ("x2", "y2")):
        if x in source:
            point = _converted((source[x], source[y]), system, plan)
            moved[x], moved[y] = (round(axis, digits) for axis in point)
    return moved


def _converted(point: Point, system: System, plan: PlanContent) -> Point:
    if "local" not in (system, plan.layout.system):
        return convert(point, system, plan.layout.system)
    frame = Frame.of(plan)
    if frame is None:
        cause = gettext_noop(
            "The table and the plan have different coordinates. Give the facility's position "
            "first: it is the zero of the local ones."
        )
        raise refusal("system", cause)
    if system == "local":
        return frame.to_world(*point, plan.layout.system)
    return Frame(system, frame.zone, frame.origin).to_local(*point)
