"""Heights with which a whole site complies."""

import pytest

from calculations.dispersion.engine import calculate
from calculations.dispersion.height import find_heights
from calculations.dispersion.raising import find_raises
from calculations.dispersion.site import Site
from calculations.records import parse
from tests.benchmarks.dispersion_sites import works
from tests.calculations.dispersion.sites import SCHOOL, emitting, make_site


def complies_with(site, heights):
    data = site.model_dump(exclude={"grid"})
    for source in data["sources"]:
        source["height_m"] = heights.get(source["id"], source["height_m"])
    return calculate(parse(Site, data)).complies


def assert_enough_and_no_more(site):
    found = find_raises(site)
    heights = {each.id: each.needed_m for each in found.raises}
    assert (found.feasible, complies_with(site, {}), complies_with(site, heights)) == (
        True,
        False,
        True,
    )
    assert not complies_with(site, {name: height - 2 for name, height in heights.items()})


def test_stacks_that_would_each_do_alone_are_raised_together():
    site = make_site(*[emitting(a=30)] * 3, receptors=[SCHOOL])
    assert not complies_with(site, {s.id: s.min_height_m for s in find_heights(site).sources})
    assert_enough_and_no_more(site)


@pytest.mark.parametrize("seed", range(3))
def test_a_mixed_works(seed):
    data = works(6, 3, substances=2, seed=seed)
    for source in data["sources"]:
        source["emissions"][0]["g_s"] = 12
    assert_enough_and_no_more(parse(Site, data))


def test_what_no_height_can_mend_is_said():
    site = make_site(emitting(a=60), receptors=[SCHOOL])
    heap = make_site(
        emitting(a=1), emitting({"x": 0, "y": 0, "height_m": 2}, a=5), receptors=[SCHOOL]
    )
    for found in (find_raises(site, [site.sources[0].id]), find_raises(heap)):
        assert (found.feasible, found.raises, "No stacks" in str(found.notices[0])) == (
            False,
            (),
            True,
        )
    assert find_raises(make_site(emitting(a=1))).raises == ()
