import math
from collections.abc import Sequence
from typing import Any

from django import template

from calculations.dispersion.result import WorstCase

register = template.Library()

_ROSE_RADIUS = 100
_CHART_WIDTH, _CHART_HEIGHT = 600, 180


@register.filter
def per_cent(fraction: float) -> float:
    return 100 * fraction


@register.filter
def bearing(case: WorstCase) -> int:
    return round(case.wind_from_deg) % 360


@register.filter
def rose_outline(frequencies: Sequence[float]) -> str:
    """SVG points, clockwise from north, with the commonest wind on the outer circle."""
    scale, turn = _ROSE_RADIUS / (max(frequencies) or 1), math.tau / len(frequencies)
    return " ".join(
        f"{scale * each * math.sin(i * turn):.1f},{-scale * each * math.cos(i * turn):.1f}"
        for i, each in enumerate(frequencies)
    )


@register.simple_tag
def profile_chart(profile: Sequence[Any]) -> dict[str, Any]:
    """The axis profile as SVG points, with distance on a logarithmic scale."""
    near, far = profile[0].x_m, profile[-1].x_m
    top = max(max(point.concentration, point.worst_concentration) for point in profile) or 1

    def across(x_m: float) -> float:
        return _CHART_WIDTH * math.log(x_m / near) / math.log(far / near)

    def curve(name: str) -> str:
        heights = (_CHART_HEIGHT * (1 - getattr(point, name) / top) for point in profile)
        return " ".join(
            f"{across(p.x_m):.1f},{y:.1f}" for p, y in zip(profile, heights, strict=True)
        )

    ticks = [10**power for power in range(6) if near <= 10**power <= far]
    return {
        "top": top,
        "at_um": curve("concentration"),
        "worst": curve("worst_concentration"),
        "ticks": [(f"{across(x_m):.1f}", x_m) for x_m in ticks],
    }


@register.filter
def source_in(source_id: str, calculated: Any) -> str:
    return str(calculated.names.source(source_id))


@register.filter
def substance_in(code: str, calculated: Any) -> str:
    return str(calculated.names.substance(code))
