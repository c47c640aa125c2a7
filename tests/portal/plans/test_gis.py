"""Files are written, and read back, by GDAL."""

import io
import json
import zipfile

import numpy as np
import pytest
import rasterio
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile
from pyogrio import list_layers, raw
from pyproj import Transformer

from portal.plans.actions import version_of
from portal.runs.actions import calculate_now
from tests.acting import api, fresh, pages
from tests.cases import add_case
from tests.ground import RUSTAVI

ORIGIN = np.array(Transformer.from_crs(4326, 32638, always_xy=True).transform(*RUSTAVI))
FENCE = shapely.Polygon([(-50, -40), (60, -40), (60, 45), (-50, 45)])


def moved(shape, source, target):
    transformer = Transformer.from_crs(source, target, always_xy=True)
    return shapely.transform(shape, lambda xy: np.column_stack(transformer.transform(*xy.T)))


def written(folder, name, shapes, epsg, /, **fields):
    placed = [moved(shapely.transform(s, lambda xy: xy + ORIGIN), 32638, epsg) for s in shapes]
    kinds = {shape.geom_type for shape in shapes}
    columns = [np.array(values, object) for values in fields.values()]
    options = {
        "geometry_type": kinds.pop() if len(kinds) == 1 else "Unknown",
        "crs": f"EPSG:{epsg}",
    }
    options["driver"] = "KML" if name.endswith(".kml") else None
    raw.write(folder / name, shapely.to_wkb(placed), columns, list(fields), **options)
    if not name.endswith(".shp"):
        return (folder / name).read_bytes()
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for path in folder.glob(f"{name[:-4]}.*"):
            archive.write(path, f"../folder/{path.name}")
    return content.getvalue()


@pytest.fixture
def plan(cast):
    return add_case(cast.operator, "no-houses")


def upload(cast, plan, content, target, **more):
    given = {"file": SimpleUploadedFile("upload", content), "target": target, **more}
    given["version"] = version_of(fresh(plan).content)
    return api(cast.operator).post(
        f"/api/v1/plans/{plan.pk}/import-map/", given, format="multipart"
    )


@pytest.mark.parametrize(
    ("name", "epsg", "more"),
    [
        ("a.kml", 4326, {}),
        ("a.geojson", 4326, {}),
        ("a.shp", 32637, {}),
        ("a.gpkg", 3857, {}),
        ("a.dxf", 32638, {"system": "utm38"}),
    ],
)
def test_a_boundary_comes_in_from_each_format(cast, plan, tmp_path, name, epsg, more):
    shape = shapely.LineString(FENCE.exterior) if name == "a.dxf" else FENCE
    answer = upload(cast, plan, written(tmp_path, name, [shape], epsg), "boundary", **more)
    assert answer.status_code == 200, answer.text
    corners = [(each.x, each.y) for each in fresh(plan).content.layout.boundary]
    assert shapely.Polygon(corners).hausdorff_distance(FENCE) < 0.05


def test_sources_and_places_come_in_with_their_fields(cast, plan, tmp_path):
    shapes = [shapely.Point(5, 6), shapely.LineString([(0, 0), (9, 9)]), shapely.box(0, -4, 18, 4)]
    fields = {"number": ["e-1", None, "e-9"], "height_m": [None, "3,5", "2"]}
    assert (
        upload(
            cast, plan, written(tmp_path, "s.gpkg", shapes, 32638, **fields), "sources"
        ).status_code
        == 200
    )
    stack, line, area = fresh(plan).content.layout.sources
    assert (stack.x, stack.y, stack.height_m, stack.diameter_m) == (5, 6, 8, 0.4)
    assert (line.number, line.kind, line.height_m, line.x2) == ("e-2", "line", 3.5, 9)
    assert (area.kind, area.width_m, sorted((area.x, area.x2)), area.y) == ("area", 8, [0, 18], 0)

    places = [shapely.box(200, 0, 300, 90), shapely.Point(0, 150)]
    content = written(
        tmp_path, "p.geojson", places, 4326, name=["Village", "School"], kind=[None, "school"]
    )
    given = {
        "file": SimpleUploadedFile("p", content),
        "target": "zones",
        "version": version_of(fresh(plan).content),
    }
    assert pages(cast.operator).post(f"/plans/{plan.pk}/import-map/", given).status_code == 302
    layout = fresh(plan).content.layout
    assert ([each.kind for each in layout.receptors], len(layout.outlines["Village"])) == (
        ["school"],
        4,
    )


def test_a_file_that_cannot_be_placed_changes_nothing(cast, plan, tmp_path):
    (tmp_path / "secret.csv").write_text('WKT\n"POINT (45.0262 41.5381)"\n')
    link = (
        f"<kml/><OGRVRTDataSource><OGRVRTLayer name='secret'><SrcDataSource>{tmp_path}/secret.csv"
    )
    linked = {
        "type": "FeatureCollection",
        "features": [],
        "crs": {"type": "link", "properties": {"href": "crs.txt"}},
    }
    drawing = written(tmp_path, "a.dxf", [shapely.LineString(FENCE.exterior)], 32638)
    for content, target, more, says in (
        (b"Not a map", "boundary", {}, "cannot be read"),
        (
            f"{link}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>".encode(),
            "zones",
            {},
            "cannot be read",
        ),
        (json.dumps(linked).encode(), "zones", {}, "link is not followed"),
        (drawing, "boundary", {}, "does not name its coordinate system"),
        (drawing, "boundary", {"system": "local"}, "over 20 km"),
        (
            written(tmp_path, "two.kml", [FENCE, FENCE.buffer(9)], 4326),
            "boundary",
            {},
            "the file has 2",
        ),
        (
            written(tmp_path, "new.kml", [shapely.Point(1, 2)], 4326),
            "sources",
            {},
            "needs a field height_m",
        ),
    ):
        answer = upload(cast, plan, content, target, **more)
        assert (answer.status_code, says in answer.text) == (400, True), answer.text
    assert fresh(plan).content == plan.content


def test_a_result_opens_in_place_in_gdal(cast, plan, tmp_path):
    run = calculate_now(cast.operator, plan)
    [excess] = run.result.excess
    for name in ("map.geojson", "map.kml", "field.tif"):
        (tmp_path / name).write_bytes(pages(cast.operator).get(f"/runs/{run.pk}/{name}").content)
    for name in ("map.geojson", "map.kml"):
        layers = (
            raw.read(tmp_path / name, layer=each)[2] for each, _kind in list_layers(tmp_path / name)
        )
        shapes = moved(shapely.from_wkb(np.concatenate(list(layers))), 4326, 32638)
        [source] = shapes[shapely.get_type_id(shapes) == 0]
        assert shapely.get_coordinates(source)[0] == pytest.approx(ORIGIN, abs=0.05)
        assert sorted(shapely.area(shapes))[-2:] == pytest.approx([1600, excess.area_m2], rel=0.01)
    with rasterio.open(tmp_path / "field.tif") as raster:
        [[share, own]] = raster.sample([ORIGIN + np.array([120, 0])])
        assert (raster.crs.to_epsg(), share, own) == (
            32638,
            pytest.approx(4.02, rel=0.005),
            pytest.approx(0.804, rel=0.005),
        )
