"""A result for a GIS: its shapes as GeoJSON and KML, and its field as GeoTIFF."""

import functools
import json
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely

from calculations.dispersion.geometry import boundary_of, shape_of, zone_around
from calculations.dispersion.maps import field_shares
from calculations.messages import gettext_noop, refusal
from portal.plans.coordinates import Frame
from portal.runs.reading import Calculated

Feature = tuple[dict[str, Any], shapely.Geometry]
_KML_COLOURS = {"excess": "801a20a3", "isoline": "ff6a6012"}  # alpha, blue, green, red


def _frame(calculated: Calculated) -> Frame:
    if calculated.frame is None:
        raise refusal("", gettext_noop("Give the facility's position, and calculate again."))
    return calculated.frame


def _in_local_metres(calculated: Calculated, codes: Sequence[str]) -> Iterator[Feature]:
    site = calculated.site
    yield {"layer": "boundary", "name": calculated.name}, boundary_of(site)
    yield {"layer": "limit_line", "name": "500 m"}, zone_around(boundary_of(site)).boundary
    for source in site.sources:
        outlet = source.model_dump(include={"height_m", "diameter_m", "speed_ms", "temperature_c"})
        yield {"layer": "source", "name": source.id, "number": source.id} | outlet, shape_of(source)
    for code in codes:
        about = {"code": code, "name": calculated.line(code).name}
        for line in calculated.isolines(code):
            yield (
                about | {"layer": "isoline", "share": line.share},
                shapely.MultiLineString(line.paths),
            )
        for excess in (each for each in calculated.result.excess if each.code == code):
            rings = (shapely.make_valid(shapely.Polygon(ring)) for ring in excess.outline)
            ground = functools.reduce(
                shapely.symmetric_difference, rings, shapely.Polygon()
            ).buffer(0)
            figures = {"layer": "excess", "share": excess.share, "area_m2": round(excess.area_m2)}
            yield about | figures, ground if ground.area else shapely.Point(excess.x, excess.y)


def _features(calculated: Calculated, codes: Sequence[str]) -> Iterator[Feature]:
    plane = _frame(calculated).plane
    for properties, shape in _in_local_metres(calculated, codes):
        moved = shapely.transform(shape, lambda xy: plane.to_degrees(xy).round(7))
        yield properties, shapely.orient_polygons(moved)


def as_geojson(calculated: Calculated, codes: Sequence[str]) -> str:
    features = [
        {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
        for properties, shape in _features(calculated, codes)
    ]
    collection = {"type": "FeatureCollection", "name": calculated.name, "features": features}
    return json.dumps(collection, ensure_ascii=False)


def as_kml(calculated: Calculated, codes: Sequence[str]) -> bytes:
    add = ElementTree.SubElement
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document, folders = add(root, "Document"), {}
    add(document, "name").text = calculated.name
    for properties, shape in _features(calculated, codes):
        layer = properties["layer"]
        if layer not in folders:
            folders[layer] = add(document, "Folder")
            add(folders[layer], "name").text = layer
        mark = add(folders[layer], "Placemark")
        share = f" {properties['share']:.3g}" if "share" in properties else ""
        add(mark, "name").text = properties["name"] + share
        style, colour = add(mark, "Style"), _KML_COLOURS.get(layer, "ff2c261b")
        add(add(style, "LineStyle"), "color").text = colour
        add(add(style, "PolyStyle"), "color").text = colour if layer == "excess" else "202c261b"
        data = add(mark, "ExtendedData")
        for key, value in properties.items():
            if value is not None and key != "name":
                add(add(data, "Data", name=key), "value").text = str(value)
        parts = shapely.get_parts(shape)
        holder = add(mark, "MultiGeometry") if len(parts) > 1 else mark
        for part in parts:
            _add_geometry(holder, part)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _add_geometry(parent: ElementTree.Element, part: shapely.Geometry) -> None:
    add = ElementTree.SubElement
    element = add(parent, part.geom_type)
    paths = [(element, part)]
    if part.geom_type == "Polygon":
        rings = [
            ("outerBoundaryIs", part.exterior),
            *(("innerBoundaryIs", r) for r in part.interiors),
        ]
        paths = [(add(add(element, side), "LinearRing"), ring) for side, ring in rings]
    for holder, path in paths:
        add(holder, "coordinates").text = " ".join(f"{x},{y}" for x, y in path.coords)


def as_geotiff(calculated: Calculated, code: str) -> bytes:
    """In the site's UTM zone, a node to a pixel. The bands are the share, and the plant's own C."""
    from rasterio.io import MemoryFile
    from rasterio.transform import from_origin

    plane = _frame(calculated).plane
    shares = field_shares(calculated.site, calculated.result, code)
    field = next(each for each in calculated.result.fields if each.code == code)
    grid, own = field.grid, np.array(field.values)
    west = plane.origin[0] + grid.x_min - grid.step_m / 2
    north = plane.origin[1] + grid.y_min + (grid.rows - 0.5) * grid.step_m
    bands = np.array([np.full_like(own, np.nan) if shares is None else shares, own], np.float32)
    with MemoryFile() as file:
        with file.open(
            driver="GTiff",
            width=grid.columns,
            height=grid.rows,
            count=2,
            dtype="float32",
            crs=f"EPSG:{plane.epsg}",
            transform=from_origin(west, north, grid.step_m, grid.step_m),
            nodata=np.nan,
            compress="deflate",
        ) as raster:
            raster.write(bands[:, ::-1])
            raster.descriptions = (f"{code}: share of TLVC", f"{code}: own concentration")
        return bytes(file.read())
