"""Writing made-up ground in the formats of the real one, for the demo, tests and benchmarks."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import numpy as np
import shapely

from portal.ground.tiling import Plane


def write_osm(path: Path, things: Iterable[tuple[shapely.Geometry, Mapping[str, str]]]) -> None:
    """Points, lines and plain polygons in degrees. Things are numbered from 1, as given."""
    import osmium
    from osmium.osm.mutable import Node, Way

    listed, ways = list(things), []
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        for number, (shape, tags) in enumerate(listed, start=1):
            if shape.geom_type == "Point":
                writer.add_node(Node(id=number, location=shape.coords[0], tags=tags))
        last = len(listed)
        for number, (shape, tags) in enumerate(listed, start=1):
            if shape.geom_type == "Point":
                continue
            is_closed = shape.geom_type == "Polygon"
            corners = shape.exterior.coords[:-1] if is_closed else shape.coords
            nodes = list(range(last + 1, last + 1 + len(corners)))
            for node, corner in zip(nodes, corners, strict=True):
                writer.add_node(Node(id=node, location=corner))
            last = nodes[-1]
            ways.append(Way(id=number, nodes=nodes + nodes[:1] * is_closed, tags=tags))
        for way in ways:
            writer.add_way(way)


def write_heights(
    path: Path,
    plane: Plane,
    height_m: Callable[[np.ndarray, np.ndarray], np.ndarray],
    reach_m: int = 3000,
) -> None:
    """A GeoTIFF of 30 m pixels round the plane's origin."""
    import rasterio
    from rasterio.transform import from_origin

    axis = np.arange(-reach_m + 15, reach_m, 30)
    corner = from_origin(plane.origin[0] - reach_m, plane.origin[1] + reach_m, 30, 30)
    size = {"width": len(axis), "height": len(axis), "count": 1, "dtype": "float32"}
    with rasterio.open(
        path, "w", "GTiff", crs=f"EPSG:{plane.epsg}", transform=corner, **size
    ) as raster:
        raster.write(height_m(*np.meshgrid(axis, -axis)).astype("float32"), 1)
