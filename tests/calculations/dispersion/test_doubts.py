"""What a site file is warned of, with no plan behind it."""

import pytest

from calculations.dispersion.engine import calculate
from calculations.dispersion.pollutants import background_by_population
from calculations.dispersion.site import Site
from calculations.dispersion.site import Substance as SiteSubstance
from calculations.dispersion.substance_list import SUMMATION_GROUPS, is_particulate
from calculations.messages import InputError
from calculations.records import parse
from portal.catalogue.models import Substance, SummationGroup
from tests.calculations.dispersion.sites import SCHOOL, STACK, boiler_house, emitting, make_site

SULPHUR, WITH_NITROGEN = 0.18642 / 0.5, 0.18642 / 0.5 + 0.18642 / 60 / 0.085


def result_of(change):
    data = boiler_house() | {"grid": None}
    change(data)
    return calculate(parse(Site, data))


def test_the_worked_example_raises_no_doubt():
    assert result_of(lambda site: None).warnings == ()


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda site: site.update(groups=[]), "leaves out summation group 6009"),
        (lambda site: site["sources"][0].update(temperature_c=398), "kelvins"),
        (lambda site: site["climate"].update(stratification=140), "gives Georgia 200"),
        (lambda site: site["climate"].update(wind_5pct_ms=0.8), "5 per cent wind"),
        (lambda site: site["sources"][0]["emissions"][1].pop("settling"), "left at F = 1"),
        (lambda site: site["sources"][0]["emissions"][0].update(g_s=1.2, t_year=379.47), "12 g/s"),
    ],
)
def test_a_slip_is_named_and_its_cautious_value_gives_the_worked_share(change, says):
    result = result_of(change)
    assert says in result.warnings[0]
    assert "would be 0.409" in result.warnings[0]
    assert result.doubts[0].share == pytest.approx(WITH_NITROGEN, rel=0.002)


def test_several_doubts_are_also_tried_together():
    def both(site):
        site["climate"]["stratification"], site["groups"] = 100, []

    shares = [doubt.share for doubt in result_of(both).doubts]
    assert shares == pytest.approx([SULPHUR, WITH_NITROGEN / 2, WITH_NITROGEN], rel=0.002)


def test_hundreds_of_doubts_are_condensed_and_all_are_tried():
    stacks = [emitting(STACK | {"temperature_c": 398}, a=0.04)] * 300
    result = calculate(make_site(*stacks, receptors=[SCHOOL]))
    assert result.doubts[-1].share == pytest.approx(SULPHUR, rel=0.002)
    assert (len(result.doubts), "295 more" in str(result.doubts[5].cause)) == (7, True)


def test_traces_do_not_move_the_line_unnoticed():
    corners = ((-900, -900), (900, -900), (900, 900), (-900, 900))
    traces = [emitting(STACK | {"x": x, "y": y}, a=1e-6) for x, y in corners]
    result = calculate(make_site(emitting(a=40), *traces))
    [doubt] = result.doubts
    assert (result.complies, doubt.name, doubt.complies) == (True, "wide-boundary", False)


@pytest.mark.parametrize("template", ["{a.__class__}", "{b}", "{a:999999999}", "{a:d}", "{"])
def test_a_given_doubt_can_only_name_its_values(template):
    doubt = {"name": "n", "place": "", "cause": {"template": template, "values": {"a": "text"}}}
    with pytest.raises(InputError, match="does not fit its values"):
        make_site(emitting(a=1), doubts=[doubt])


def test_every_dust_takes_the_dust_background_and_no_metal_does():
    dusts = [("2902", ""), ("2907", ""), ("2937", ""), ("3721", ""), ("x", "Cement dust")]
    others = [("0184", "Lead dust"), ("0328", ""), ("2904", ""), ("x", "Industrial spirit")]
    assert {background_by_population(code, 128_000, name) for code, name in dusts} == {0.2}
    assert {background_by_population(code, 128_000, name) for code, name in others} == {None}


def test_the_commands_know_the_starter_catalogue(cast):
    groups = {each.code: tuple(each.members.split()) for each in SummationGroup.objects.all()}
    assert groups == SUMMATION_GROUPS
    for each in Substance.objects.all():
        assert is_particulate(SiteSubstance(code=each.code, name=each.name)) == each.particulate
    added = Substance.objects.filter(code__in=["0410", "2732", "2752"])
    assert list(added.values_list("tlvc_single", "confirmed")) == [
        (50, False),
        (1.2, False),
        (1, False),
    ]
