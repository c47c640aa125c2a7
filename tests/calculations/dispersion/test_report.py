"""The single-source report."""

import numpy as np
import pytest

from calculations.dispersion.report import source_report
from calculations.messages import InputError
from tests.benchmarks import dispersion_reference as reference
from tests.calculations.dispersion.sites import STACK, emitting, make_site


def report_of(source, g_s=12):
    report = source_report(make_site(emitting(source, a=g_s)), "e-1", "a")
    return report, {row.symbol: row for row in report.rows}


def test_example_1_shows_each_coefficient_with_its_formula():
    report, rows = report_of(STACK)
    assert str(report.regime) == "Hot, vm above 2"
    for symbol, formula, value in (
        ("V₁", "6.2", 10.8),
        ("f", "6.8", 0.56),
        ("vm", "6.9", 2.04),
        ("n", "6.5", 1),
        ("d", "6.19", 430.4 / 35),
        ("Cm", "6.1", 0.18642),
        ("um", "6.25", 2.2202),
    ):
        assert (rows[symbol].formula, rows[symbol].value) == (
            formula,
            pytest.approx(value, rel=0.003),
        )
    point = report.profile[6]
    assert (point.x_m, point.s1, point.s1_envelope) == pytest.approx(
        (860.8, 1.13 / 1.52, 1.1 / 1.4), rel=1e-4
    )


def test_fugitive_source_cites_the_slow_cold_formulas():
    _, rows = report_of({"x": 0, "y": 0, "height_m": 0})
    assert [rows[symbol].formula for symbol in ("m'", "d", "Cm", "um")] == [
        "6.15",
        "6.20",
        "6.13",
        "6.26",
    ]


def test_zone_of_exposure_is_the_longer_of_its_two_distances():
    assert report_of(STACK, g_s=1)[0].exposure_radius_m == pytest.approx(4304, rel=1e-4)
    radius_m = report_of(STACK, g_s=60)[0].exposure_radius_m
    data = make_site(emitting(a=60)).model_dump(exclude_none=True)
    at_radius = reference.worst(reference.plumes_at(data, {"a": 1}, radius_m, 0), 7)
    assert at_radius == pytest.approx(0.05 * 0.5, rel=0.001)


def test_line_cases_agree_with_7_1_and_with_an_even_split():
    line = {"kind": "line", "x": -100, "y": 0, "x2": 100, "y2": 0, "height_m": 20}
    report, rows = report_of(line)
    along, across = report.line_cases
    assert along.max_concentration == pytest.approx(rows["Cm"].value, rel=0.025)
    assert along.distance_m == pytest.approx(rows["Xm"].value, rel=0.1)
    data = make_site(emitting(line, a=12)).model_dump(exclude_none=True)
    for distance_m, concentration in (
        *across.profile[2:],
        (across.distance_m, across.max_concentration),
    ):
        plumes = reference.plumes_at(data, {"a": 1}, 0, distance_m)
        expected = reference.sums(plumes, np.array([180.0]), np.array([0.5]))[0]
        assert concentration == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(("source_id", "code"), [("e-9", "a"), ("e-1", "z")])
def test_unknown_source_or_substance_is_refused(source_id, code):
    with pytest.raises(InputError, match=source_id):
        source_report(make_site(emitting(a=1)), source_id, code)
