"""Rates that comply with the least cut."""

import pytest

from calculations.dispersion.engine import calculate
from calculations.dispersion.limits import find_limits
from calculations.dispersion.site import Site
from calculations.messages import InputError
from calculations.records import parse
from tests.benchmarks.dispersion_sites import seeded_site, works
from tests.calculations.dispersion.sites import CM_PER_G_S, SCHOOL, emitting, make_site

ROOM_G_S = 0.5 / CM_PER_G_S


def allowed(site, **choices):
    return [row.allowed_g_s for row in find_limits(site, **choices).limits]


def assert_limits_bind(site):
    assert not calculate(site).complies
    limits, data = find_limits(site), site.model_dump()
    emissions = [emission for source in data["sources"] for emission in source["emissions"]]
    for emission, row in zip(emissions, limits.limits, strict=True):
        assert 0 < row.allowed_g_s <= row.g_s
        emission["g_s"] = row.allowed_g_s
    result = calculate(parse(Site, data))
    assert (limits.feasible, result.complies) == (True, True)
    assert max(verdict.share for verdict in result.verdicts) > 0.99 * site.limit


def test_complying_rates_stay_as_they_are():
    assert allowed(make_site(emitting(a=12, b=64), receptors=[SCHOOL])) == [
        12,
        pytest.approx(ROOM_G_S, rel=0.005),
    ]
    assert find_limits(make_site(emitting(a=12))).total_cut_g_s == 0


def test_cut_falls_where_a_gram_does_most_harm():
    vent = {"x": 0, "y": 0, "height_m": 2}  # at the school, each g/s gives about 0.7 mg/m³
    stack_g_s, vent_g_s = allowed(
        make_site(emitting(a=10), emitting(vent, a=5), receptors=[SCHOOL])
    )
    assert stack_g_s == 10
    assert vent_g_s < 1


def test_fixed_and_weighted_sources_are_spared():
    site = make_site(emitting(a=20), emitting(a=20), receptors=[SCHOOL])
    rest = pytest.approx(ROOM_G_S - 20, abs=0.2)
    assert allowed(site, fixed=["e-2"]) == [rest, 20]
    assert allowed(site, weights={"e-1": 3}) == [20, rest]
    assert allowed(site, weights={"e-1": 0.3}) == [rest, 20]


def test_background_falls_as_the_plant_s_own_share_rises():
    # 0.6·C + 0.35 ≤ 0.5
    site = make_site(emitting(a=99), receptors=[SCHOOL], background=0.35)
    assert allowed(site) == pytest.approx([0.25 / CM_PER_G_S], rel=0.005)


def test_no_cut_helps_against_the_background_or_fixed_sources():
    for limits, cause in (
        (find_limits(make_site(emitting(a=1), background=0.6)), "background of a alone is 1.20"),
        (find_limits(make_site(emitting(a=99)), fixed=["e-1"]), "fixed sources alone"),
    ):
        assert not limits.feasible
        assert cause in limits.warnings[0]


@pytest.mark.parametrize("choices", [{"fixed": ["e-9"]}, {"weights": {"e-1": float("nan")}}])
def test_bad_choices_are_refused(choices):
    with pytest.raises(InputError, match="e-"):
        find_limits(make_site(emitting(a=1)), **choices)


@pytest.mark.parametrize("kind", ["few", "tall", "dust", "ring", "dense", "far", "lines", "areas"])
def test_allowed_rates_comply_and_bind(kind):
    data = seeded_site(kind, 3) | {"protected_area": True, "receptors": [SCHOOL]}
    data["substances"][0] |= {"tlvc_single": 2e-5, "background": 5e-6}
    assert_limits_bind(parse(Site, data))


def test_group_still_binds_when_one_member_is_all_but_stopped():
    data = works(10, 3, substances=3) | {"groups": [{"code": "g", "members": ["s0", "s1"]}]}
    for substance, tlvc in zip(data["substances"], (1e-4, 0.05, 9), strict=True):
        substance |= {"tlvc_single": tlvc, "background": 0.3 * tlvc}
    assert_limits_bind(parse(Site, data))


def test_an_even_cut_takes_the_same_part_and_a_margin_leaves_room():
    site = make_site(emitting(a=20), emitting(a=60), receptors=[SCHOOL])
    assert allowed(site, evenly=True) == pytest.approx([ROOM_G_S / 4, 3 * ROOM_G_S / 4], rel=0.006)
    for evenly in (False, True):
        total = sum(allowed(site, evenly=evenly, margin_pct=25))
        assert 0.99 * ROOM_G_S / 1.25 < total <= ROOM_G_S / 1.25


@pytest.mark.parametrize("evenly", [False, True])
def test_no_source_is_cut_beyond_what_a_device_can_do(evenly):
    site = make_site(emitting(a=20), emitting(a=60), receptors=[SCHOOL])
    first, second = (source.id for source in site.sources)
    least = {(first, "a"): 0.9, (second, "a"): 0.1}
    found = allowed(site, least_kept=least, weights={second: 5}, evenly=evenly)
    assert found == pytest.approx([18, ROOM_G_S - 18], abs=0.2)
    beyond = find_limits(site, least_kept=least | {(second, "a"): 0.5}, evenly=evenly)
    assert (beyond.feasible, "best usual devices" in beyond.warnings[0]) == (False, True)
