"""Made-up ground round the plan cases, and a real town moved there."""

from pathlib import Path

import osmium
import shapely

from portal.ground import actions
from portal.ground.sketching import write_heights, write_osm
from portal.ground.tiling import Plane

RUSTAVI = (45.0262, 41.5381)
HELSINKI = Path(__file__).parent / "portal/ground/Helsinki.osm.pbf"
IN_HELSINKI = (24.9442, 60.1716)  # the station square


def house(x, y, size=10, **tags):
    """With the middle of its west wall at x, y."""
    return shapely.box(x, y - size / 2, x + size, y + size / 2), {"building": "yes"} | tags


def load_things(folder, *things, at=RUSTAVI):
    """Shapes in metres from a position. They become node/1 or way/1, and so on."""
    plane = Plane.around(*at)
    placed = [(shapely.transform(shape, plane.to_degrees), tags) for shape, tags in things]
    write_osm(folder / "map.osm", placed)
    return actions.load([folder / "map.osm"])


def load_slope(folder, height_m, at=RUSTAVI, reach_m=3000):
    write_heights(folder / "heights.tif", Plane.around(*at), height_m, reach_m)
    return actions.load([folder / "heights.tif"])


def helsinki_at(path, at=RUSTAVI):
    """Longitudes are squeezed, so that metres stay metres at the new latitude."""
    squeeze = 0.4974 / 0.7485
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        for each in osmium.FileProcessor(str(HELSINKI)):
            if each.is_node():
                east, north = each.lon - IN_HELSINKI[0], each.lat - IN_HELSINKI[1]
                writer.add_node(each.replace(location=(at[0] + east * squeeze, at[1] + north)))
            else:
                writer.add(each)
    return path
