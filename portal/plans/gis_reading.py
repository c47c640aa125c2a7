"""Shapes from KML, GeoJSON, Shapefile, GeoPackage and DXF files."""

import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _
from calculations.records import load_json
from portal.plans import gis_process

MAX_GIS_BYTES = 20 * 2**20
_SECONDS = 30
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# GDAL chooses a driver by content, and these would follow a file's links to other files or hosts.
_FOLLOW_LINKS = "OGR_VRT VRT GML GMLAS WFS OAPIF NAS GTI GDALG OGCAPI CSW HTTP"


@dataclass(frozen=True)
class GisFeature:
    number: int  # in the file, from 1
    layer: str
    crs: str | None
    shape: shapely.Geometry
    values: dict[str, str]  # by the field's name in lower case


def read_gis(content: bytes) -> list[GisFeature]:
    if len(content) > MAX_GIS_BYTES:
        raise refusal("file", _("The file is larger than {size} MB."), size=MAX_GIS_BYTES >> 20)
    with tempfile.TemporaryDirectory() as folder:
        layers = _through_gdal(_laid_out(content, Path(folder)))
    found = [(layer, each) for layer in layers for each in layer["features"]]
    if len(found) > gis_process.MOST_FEATURES:
        cause = _("The file has over {most} shapes. Export only those of the site.")
        raise refusal("file", cause, most=gis_process.MOST_FEATURES)
    features = []
    for number, (layer, each) in enumerate(found, start=1):
        values = {name.lower(): value for name, value in each["values"].items()}
        if (shape := shapely.from_wkb(each["wkb"], on_invalid="fix")) and not shape.is_empty:
            features.append(
                GisFeature(number, values.get("layer", layer["name"]), layer["crs"], shape, values)
            )
    return features


def _unreadable() -> InputError:
    return refusal(
        "file",
        _("This cannot be read as KML, KMZ, GeoJSON, GeoPackage, DXF, or a Shapefile in a ZIP."),
    )


def _laid_out(content: bytes, folder: Path) -> str:
    """Write the file under a name that suits its content, and give what GDAL is to open."""
    head = content[:2048].removeprefix(b"\xef\xbb\xbf").lstrip()
    if head.startswith(b"PK"):
        return _unpacked(content, folder)
    if head.startswith(b"SQLite format 3"):
        name = "file.gpkg"
    elif head.startswith(b"{"):
        name, content = "file.geojson", _without_links(content)
    elif head.startswith(b"<") and b"<kml" in head:
        name = "file.kml"
    elif b"SECTION" in head and head[:1].isdigit():
        name = "file.dxf"
    else:
        raise _unreadable()
    (folder / name).write_bytes(content)
    return str(folder / name)


def _without_links(content: bytes) -> bytes:
    def checked(value: object) -> None:
        if isinstance(value, dict):
            crs = value.get("crs")
            if isinstance(crs, dict) and crs.get("type") != "name":
                raise refusal(
                    "file", _("Name the file's coordinate system. A link is not followed.")
                )
            value = list(value.values())
        if isinstance(value, list):
            for each in value:
                checked(each)

    try:
        checked(data := load_json(content))
    except RecursionError:
        raise _unreadable() from None
    return json.dumps(data).encode()


def _unpacked(content: bytes, folder: Path) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [each for each in archive.infolist() if "__MACOSX" not in each.filename]
            if sum(each.file_size for each in members) > 5 * MAX_GIS_BYTES or len(members) > 200:
                raise refusal(
                    "file", _("The file is larger than {size} MB."), size=MAX_GIS_BYTES >> 20
                )
            stems = sorted(
                {Path(e.filename).stem for e in members if e.filename.lower().endswith(".shp")}
            )
            for member in members:
                path = Path(member.filename)
                if path.suffix.lower() == ".kml" and not stems:
                    if (inner := archive.read(member)).startswith(b"PK"):
                        raise _unreadable()
                    return _laid_out(inner, folder)
                if path.suffix.lower() in _SHAPEFILE_PARTS and path.stem in stems:
                    (folder / f"{path.stem[:100]}{path.suffix.lower()}").write_bytes(
                        archive.read(member)
                    )
    except (zipfile.BadZipFile, RuntimeError, NotImplementedError, OSError, EOFError, zlib.error):
        raise _unreadable() from None
    if not stems:
        raise _unreadable()
    return str(folder)


def _through_gdal(source: str) -> list[dict[str, Any]]:
    command = [sys.executable, "-P", gis_process.__file__, source]
    environment = {
        "PATH": os.environ.get("PATH", ""),
        "GDAL_SKIP": _FOLLOW_LINKS,
        "OGR_SKIP": _FOLLOW_LINKS,
    }
    try:
        done = subprocess.run(
            command, env=environment, capture_output=True, timeout=_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise _unreadable() from None
    return json.loads(done.stdout)
