"""Operating modes, against sites that hold one mode each and know nothing of modes."""

import numpy as np
import pytest

from calculations.dispersion.engine import calculate, explain_point
from calculations.dispersion.height import find_heights
from calculations.dispersion.limits import find_limits
from calculations.dispersion.modes import mode_names, side_by_side
from calculations.dispersion.site import Site
from calculations.messages import InputError
from calculations.records import parse


def stack(name, x, g_s, *modes, height_m=12):
    outlet = {"height_m": height_m, "diameter_m": 0.5, "speed_ms": 6, "temperature_c": 120}
    emissions = [{"code": "0330", "g_s": g_s}]
    place = {"id": name, "kind": "point", "x": x, "y": 0}
    return place | outlet | {"emissions": emissions, "modes": list(modes)}


def site_with(*sources):
    return parse(
        Site,
        {
            "format": "tlve-site/1",
            "name": "Boilers",
            "status": "operating",
            "boundary": [[-220, -20], [220, -20], [220, 20], [-220, 20]],
            "climate": {"air_temperature_c": 25, "wind_5pct_ms": 7},
            "substances": [{"code": "0330", "name": "SO2", "tlvc_single": 0.35, "background": 0}],
            "sources": list(sources),
            "receptors": [{"id": "west", "x": -350, "y": 0}, {"id": "east", "x": 350, "y": 0}],
            "zones": [{"id": "village", "outline": [[300, 60], [400, 60], [400, 160]]}],
            "grid": {"x_min": -600, "x_max": 600, "y_min": -200, "y_max": 200, "step_m": 100},
        },
    )


ALWAYS = stack("always", 0, 1)
MODAL = site_with(ALWAYS, stack("a", -200, 4, "winter"), stack("b", 200, 5, "summer"))


def test_every_figure_is_that_of_the_worst_mode_at_its_place():
    result = calculate(MODAL)
    winter = calculate(site_with(ALWAYS, stack("a", -200, 4)))
    summer = calculate(site_with(ALWAYS, stack("b", 200, 5)))
    expected = [winter.receptors[0], *summer.receptors[1:], summer.limit_line[0]]
    found = [*result.receptors, *result.limit_line]
    assert [each.share for each in found] == pytest.approx([e.share for e in expected], rel=2e-3)
    assert [each.mode for each in found] == ["winter", "summer", "summer", "summer"]
    assert {each.id for each in found[0].main_sources} == {"a", "always"}
    highest = np.maximum(winter.fields[0].values, summer.fields[0].values)
    assert result.fields[0].values == pytest.approx(highest, rel=6e-3)
    assert result.excess[0].share == pytest.approx(summer.excess[0].share, rel=5e-3)
    assert {each.mode: each.share for each in result.by_mode} == pytest.approx(
        {"winter": winter.verdicts[0].share, "summer": summer.verdicts[0].share}, rel=2e-3
    )
    assert explain_point(MODAL, "0330", -350, 0).mode == "winter"


def test_limits_bring_each_mode_to_its_limit_and_no_lower():
    cut = {each.id: each.allowed_g_s for each in find_limits(MODAL, fixed=["always"]).limits}
    for name, x in (("a", -200), ("b", 200)):
        alone = calculate(site_with(ALWAYS, stack(name, x, cut[name])))
        assert 0.99 < alone.verdicts[0].share <= 1


def test_a_reserve_fuel_on_one_stack_does_not_add_to_the_main_one():
    fuels = [
        {"code": "0330", "g_s": g_s, "modes": [mode]} for mode, g_s in (("gas", 1), ("oil", 6))
    ]
    both, oil = site_with(stack("a", 0, 0) | {"emissions": fuels}), site_with(stack("a", 0, 6))
    assert find_heights(both).sources[0].min_height_m == find_heights(oil).sources[0].min_height_m
    assert calculate(both).verdicts[0].share == pytest.approx(calculate(oil).verdicts[0].share)


def test_neighbours_choose_their_modes_independently():
    sources = side_by_side([MODAL.sources, MODAL.sources])
    running = {
        tuple(i for i, each in enumerate(sources) if name in (each.emissions[0].modes or [name]))
        for name in mode_names(sources)
    }
    assert running == {(0, 1, 3, 4), (0, 1, 3, 5), (0, 2, 3, 4), (0, 2, 3, 5)}


@pytest.mark.parametrize("modes", ["winter", [""], [3], [str(n) for n in range(65)]])
def test_modes_must_be_a_short_list_of_names(modes):
    with pytest.raises(InputError, match="modes"):
        site_with(ALWAYS | {"modes": modes})
