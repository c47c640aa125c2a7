import math

import pytest

from calculations.coordinates import convert, zone_meant
from portal.catalogue.models import Municipality
from tests.portal.tables.samples import as_text, imported, refused, said, stack, stack_rows, yard

ENDS = ["source", "kind", "height_m", "code", "g_s", "t_year", "x1", "y1", "x2", "y2", "width_m"]
CENTRE = ["source", "height_m", "code", "g_s", "t_year", "x", "y", "Length, m", "Width, m"]


def by_ends(*cells, kind=""):
    return imported(as_text([ENDS, ["6001", kind, 2, 2908, 0.05, 0.9, *cells]]))


def placed(*points, system=None, **headers):
    cells = ({"source": f"e-{n}", "x": x, "y": y} for n, (x, y) in enumerate(points))
    found = imported(as_text(stack_rows(*cells, **headers)), system, decimal=",")
    return [(each["x"], each["y"]) for each in found.sources], found


@pytest.mark.parametrize("second", [(0, 0), ("0,0", "0,00"), (410, 300), (0, ""), ("-", "-")])
def test_a_second_point_that_says_nothing_makes_a_point(second):
    [source] = by_ends(410, 300, *second).sources
    assert (source["kind"], source["x"], "x2" in source) == ("point", 410, False)


def test_a_width_does_not_stretch_a_point_to_the_origin():
    found = by_ends(410, 300, 0, 0, 20)
    assert found.sources[0]["kind"] == "point"
    assert [each.place for each in found.warnings] == ["K2"]


@pytest.mark.parametrize("ends", [(0, 0, 40, 30), (40, 30, 0, 30), (40, 30, 40, 0)])
def test_a_line_may_start_at_the_origin_or_end_on_an_axis(ends):
    assert by_ends(*ends).sources[0]["kind"] == "line"


def test_a_line_that_is_called_one_may_end_at_the_origin_with_a_warning():
    found = by_ends(40, 30, 0, 0, kind="line")
    assert (found.sources[0]["x2"], "runs to 0, 0" in said(found)) == (0, True)


@pytest.mark.parametrize(
    ("header", "angle", "first", "second"),
    [
        ("Angle, °", "", (380, 260), (420, 260)),
        ("Angle, °", 90, (400, 240), (400, 280)),
        ("Угол поворота, град.", 30, (382.679492, 250), (417.320508, 270)),
        ("Rotation, clockwise", 30, (382.679492, 270), (417.320508, 250)),
        ("Azimuth", 30, (390, 242.679492), (410, 277.320508)),
        ("Angle, rad", repr(math.pi / 2), (400, 240), (400, 280)),
        ("კუთხე", "90°", (400, 240), (400, 280)),
    ],
)
def test_an_area_may_come_as_centre_length_width_and_angle(header, angle, first, second):
    found = imported(
        as_text([[*CENTRE, header], ["6001", 2, 2908, 0.05, 0.9, 400, 260, 40, 20, angle]])
    )
    assert found.sources == [yard(x=first[0], y=first[1], x2=second[0], y2=second[1])]
    assert "area's centre" in said(found)


def test_a_length_without_a_width_is_refused():
    rows = [CENTRE, ["6001", 2, 2908, 0.05, 0.9, 400, 260, 40]]
    assert "needs a width" in refused(imported, as_text(rows))["H2"]


def test_an_area_keeps_its_size_in_metres_when_its_centre_is_in_degrees():
    rows = [CENTRE, ["6001", 2, 2908, 0.05, 0.9, 45.0262, 41.5381, 40, 20]]
    [source] = imported(as_text(rows), "geographic").sources
    assert (source["x2"] - source["x"], source["width_m"]) == (pytest.approx(40), 20)


@pytest.mark.parametrize(
    "points",
    [
        [(45.0262, 41.5381)],
        [(41.5381, 45.0262), (41.5382, 45.0298)],
        [(44.8, 41.7), (44.81, 41.72)],
        [(45.026, 41.538), (45.726, 42.538)],
        [(37.6173, 55.7558), (37.6181, 55.7561)],
        [(410, 300), (45.0262, 41.5381)],
        [("45°01′34″", "41°32′17″")],
        [("45,03°", "41,54°")],
    ],
)
def test_degrees_are_never_taken_for_metres(points):
    [cause] = refused(placed, *points).values()
    assert "degrees" in cause


@pytest.mark.parametrize("points", [[(45, 42)], [(41.5, 42), (120, -30)], [(0.25, 0.1)]])
def test_metres_that_are_a_little_like_degrees_stay_metres(points):
    assert placed(*points)[0] == points


@pytest.mark.parametrize("system", [None, "local", "utm38"])
@pytest.mark.parametrize("headers", [("Longitude", "Latitude"), ("X, град.", "Y, град.")])
def test_a_header_that_says_degrees_allows_no_other_system(system, headers):
    problems = refused(placed, (45, 42), system=system, x=headers[0], y=headers[1])
    assert "degrees" in problems["I1"]


@pytest.mark.parametrize("point", [(45, 42), ("45°00'00\"E", "N 42°0,0'"), (42, 45)])
def test_degrees_become_metres_of_zone_38(point):
    # On the zone's own meridian the northing is 0.9996 of the arc to 42°, which is 4,651,637 m.
    [metres], found = placed(point, system="geographic")
    assert math.dist(metres, (500_000, 4_649_776)) < 1
    assert (found.system, "swapped" in said(found)) == ("utm38", point == (42, 45))


@pytest.mark.parametrize(
    ("point", "system"),
    [((410, 300), "geographic"), ((410, 300), "utm38"), ((45.0262, 41.5381), "utm37")],
)
def test_a_system_that_does_not_fit_the_figures_is_refused(point, system):
    assert "outside Georgia" in refused(placed, point, system=system)["I2"]


@pytest.mark.parametrize(
    ("point", "system", "words"),
    [
        ((603_000, 4_795_000), "utm38", "zone 37N"),  # Gagra, which would land in Chechnya
        ((605_000, 4_631_000), "utm37", "zone 38N"),  # Lagodekhi, which would land at sea
        ((8_502_000, 4_600_000), "utm38", "Pulkovo"),
        ((4_613_000, 7_720_000), "utm37", "Pulkovo"),
    ],
)
def test_figures_of_another_zone_or_system_are_named(point, system, words):
    assert words in refused(placed, point, system=system)["I2"]


def test_pulkovo_without_its_zones_digit_is_named_by_what_the_table_shows():
    point = (502_000, 4_601_900)
    assert "Pulkovo" in refused(placed, point, system="utm38", x="X (СК-42)", y="Y")["I1"]
    assert "Pulkovo" in placed(point[::-1], system="utm38")[1].warnings[-1].render()
    assert "Pulkovo" in said(placed(point, system="utm38")[1])


def test_no_municipality_or_border_village_is_sent_to_the_other_zone(cast):
    # Leselidze, Sarpi, Mestia, Stepantsminda, Shatili and Diklo.
    villages = [
        (40.01, 43.39),
        (41.55, 41.52),
        (42.73, 43.05),
        (44.64, 42.66),
        (45.16, 42.66),
        (45.69, 42.4),
    ]
    for place in [*Municipality.objects.values_list("longitude", "latitude"), *villages]:
        for zone in ("utm37", "utm38"):
            assert zone_meant(convert(place, "geographic", zone), zone) is None


def test_utm_is_kept_as_it_is():
    assert placed((720_000, 4_610_000), system="utm37")[0] == [(720_000, 4_610_000)]


def test_metres_that_look_like_degrees_are_taken_on_a_persons_word_with_a_warning():
    points, found = placed((45.0262, 41.5381), system="local")
    assert (points, "look like degrees" in found.warnings[0].render()) == (
        [(45.0262, 41.5381)],
        True,
    )


def test_a_source_far_from_the_others_is_reported():
    _points, found = placed((0, 0), (30, 0), (46143, 0))
    assert [each.place for each in found.warnings] == ["I4"]


def test_the_ends_of_a_line_are_told_by_the_headers_above_them():
    rows = [
        ["source", "height_m", "code", "g_s", "One end", "", "The other end"],
        ["", "", "", "", "X", "Y", "X", "Y"],
        ["e-1", 9, 301, 1, 1, 2, 30, 40],
    ]
    [source] = imported(as_text(rows)).sources
    assert [source[key] for key in ("x", "y", "x2", "y2")] == [1, 2, 30, 40]


def test_metres_are_preferred_to_degrees_beside_them():
    rows = stack_rows({"Longitude": 45.0262, "Latitude": 41.5381})
    assert imported(as_text(rows)).sources == [stack()]
