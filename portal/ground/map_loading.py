"""From OpenStreetMap files to the tiles, areas and names of a dataset, in bounded memory."""

import json
import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from datetime import date, datetime
from itertools import groupby, islice
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.ground import tags as meaning
from portal.ground.models import Area, Dataset, Name, Tile
from portal.ground.tiling import MAP_TILING, WHOLE_UP_TO_DEG, Feature, packed

CREDIT = "© OpenStreetMap contributors, ODbL"
_FIRST_LOCAL_ID = 10**12
_BATCH = 10_000
_LEVELS = range(3, 9)  # from the republics and regions down to below the municipalities

Progress = Callable[[str, int], None]


def load_map(
    dataset: Dataset, paths: Sequence[Path], folder: Path, progress: Progress
) -> Counter[str]:
    """Features are sorted into tiles on disk, in `folder`. Gives the count of each sort."""
    counts: Counter[str] = Counter()
    with closing(sqlite3.connect(folder / "features.sqlite3")) as spool:
        spool.execute("CREATE TABLE features (key INTEGER, line TEXT)")
        for path in paths:
            reader = _Reader(dataset, counts)
            try:
                features = reader.features(_in_order(path, folder), folder)
                while batch := list(islice(features, _BATCH)):
                    spool.executemany("INSERT INTO features VALUES (?, ?)", _by_tile(batch))
                    reader.save_names()
                    progress(path.name, counts["features"])
            except (RuntimeError, osmium.InvalidLocationError) as error:
                cause = _("This cannot be read as OpenStreetMap data: {cause}")
                raise refusal(str(path), cause, cause=str(error)) from None
            reader.save_names()
            dataset.dated = min(filter(None, (dataset.dated, reader.dated)), default=None)
            if not reader.found:
                cause = _("It holds no building, road, place or border with a position.")
                raise refusal(str(path), cause)
        rows = spool.execute("SELECT DISTINCT key, line FROM features ORDER BY key, line")
        tiles = (
            Tile(dataset=dataset, key=key, content=packed(line for _key, line in lines))
            for key, lines in groupby(rows, lambda row: row[0])
        )
        while some := list(islice(tiles, 20)):  # short writes, since the portal may be serving
            Tile.objects.bulk_create(some)
            counts["tiles"] += len(some)
            progress("tiles", counts["tiles"])
    return counts


def _in_order(path: Path, folder: Path) -> Path:
    """XML from an editor or a query may be in any order, and is small enough to sort."""
    if path.name.lower().endswith(".pbf") or path.stat().st_size > 200 * 2**20:
        return path
    if path.suffix.lower() == ".osm" and re.search(rb"""id=["']-""", path.read_bytes()):
        path = _renumbered(path, folder / "renumbered.osm")
    merger, ordered = osmium.MergeInputReader(), folder / "ordered.osm.pbf"
    merger.add_file(str(path))
    with osmium.SimpleWriter(str(ordered), overwrite=True) as writer:
        merger.apply(writer)
    return ordered


def _renumbered(path: Path, target: Path) -> Path:
    """An editor gives negative ids to what has not been uploaded, and osmium would drop those."""

    def positive(found: re.Match[bytes]) -> bytes:
        return b"%s%d" % (found[1], _FIRST_LOCAL_ID + int(found[2]))

    target.write_bytes(re.sub(rb"""(\s(?:id|ref)=["'])-(\d+)""", positive, path.read_bytes()))
    return target


class _Reader:
    def __init__(self, dataset: Dataset, counts: Counter[str]) -> None:
        self.dataset, self.counts, self.found = dataset, counts, 0
        self.dated: date | None = None
        self._names: list[Name] = []
        self._named: set[int] = set()
        self._wkb = osmium.geom.WKBFactory()

    def features(self, path: Path, folder: Path) -> Iterator[Feature]:
        (nodes := folder / "nodes").unlink(missing_ok=True)
        objects: Any = (
            osmium.FileProcessor(str(path))
            .with_locations(f"sparse_file_array,{nodes}")
            .with_areas(osmium.filter.KeyFilter(*meaning.KEYS))
            .with_filter(osmium.filter.KeyFilter(*meaning.KEYS))
        )
        newest = None
        for each in objects:
            if each.is_relation():
                continue
            newest = max(newest or each.timestamp, each.timestamp)
            try:
                feature = self._read(each)
            except (RuntimeError, osmium.InvalidLocationError):  # cut off by the extract's edge
                self.counts["incomplete"] += 1
                continue
            if feature:
                self.found += 1
                self.counts["features"] += 1
                self.counts["buildings"] += feature.layer == "building"
                yield feature
        stamp = objects.header.get("osmosis_replication_timestamp", "")
        moment = datetime.fromisoformat(stamp) if stamp else newest
        self.dated = moment.date() if moment and moment.year > 2000 else None

    def _read(self, each: Any) -> Feature | None:
        if each.is_way() and "building" in each.tags:  # it comes again as an area
            if not each.is_closed() or not all(node.location.valid() for node in each.nodes):
                self.counts["incomplete"] += 1
            return None
        tags = dict(each.tags)
        kind, is_assumed = meaning.sensitive_kind(tags)
        if each.is_node():
            name, layer, wkb = f"node/{each.id}", "", self._wkb.create_point(each)
        elif each.is_way():
            if not (layer := meaning.line_layer(tags)):
                return None
            name, kind, wkb = f"way/{each.id}", "", self._wkb.create_linestring(each)
        else:
            name = f"{'way' if each.from_way() else 'relation'}/{each.orig_id()}"
            layer, wkb = meaning.area_layer(tags), self._wkb.create_multipolygon(each)
            self._note_area(tags, wkb)
        names = meaning.names(tags)
        if names[0] and (layer or kind or "place" in tags):
            self._note_name(tags, wkb, tags.get("place") or kind or layer)
        if not (layer or kind):
            return None
        return Feature(name, layer, kind, is_assumed, *names, meaning.height_m(tags), wkb)

    def _note_area(self, tags: meaning.Tags, wkb: str) -> None:
        level = meaning.number(tags.get("admin_level"))
        is_border = tags.get("boundary") == "administrative" and level in _LEVELS
        if is_border or meaning.is_protected(tags):
            shape, (name, name_ka) = shapely.from_wkb(wkb), meaning.names(tags)
            self.found += 1
            self.counts["borders" if is_border else "protected areas"] += 1
            Area.objects.create(
                dataset=self.dataset,
                name=name,
                name_ka=name_ka,
                level=int(level) if is_border and level else None,
                shape=shape.wkb,
                **dict(zip(("west", "south", "east", "north"), shape.bounds, strict=True)),
            )

    def _note_name(self, tags: meaning.Tags, wkb: str, kind: str) -> None:
        point, (name, name_ka) = shapely.from_wkb(wkb).representative_point(), meaning.names(tags)
        once = hash(
            (name, kind, round(point.x * 30), round(point.y * 30))
        )  # a street has many ways
        if once not in self._named:
            self._named.add(once)
            self.found += 1
            self._names.append(
                Name(
                    dataset=self.dataset,
                    name=name,
                    name_ka=name_ka,
                    kind=kind[:20],
                    folded=meaning.spellings(tags),
                    population=meaning.population(tags),
                    longitude=point.x,
                    latitude=point.y,
                )
            )

    def save_names(self) -> None:
        Name.objects.bulk_create(self._names, batch_size=500)
        self._names.clear()


def _by_tile(features: Sequence[Feature]) -> Iterator[tuple[int, str]]:
    shapes = shapely.from_wkb([feature.wkb for feature in features])
    boxes = shapely.bounds(shapes)
    is_small = (boxes[:, 2:] - boxes[:, :2]).max(axis=1) <= WHOLE_UP_TO_DEG
    cells = np.floor((boxes[:, 2:] + boxes[:, :2]) / 2 * MAP_TILING.cells_a_degree).astype(int)
    for feature, shape, small, cell in zip(features, shapes, is_small, cells.tolist(), strict=True):
        if small:
            yield MAP_TILING.key(*cell), json.dumps(feature, ensure_ascii=False)
            continue
        whole = shapely.make_valid(shape)
        shapely.prepare(whole)
        for each in MAP_TILING.cells_in(whole.bounds):
            if whole.intersects(box := shapely.box(*MAP_TILING.box_of(*each))):
                part = feature._replace(wkb=whole.intersection(box).wkb_hex)
                yield MAP_TILING.key(*each), json.dumps(part, ensure_ascii=False)
