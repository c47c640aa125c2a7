"""From GeoTIFF elevation files, in any projection, to the tiles of a dataset."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.errors import RasterioError
from rasterio.transform import from_bounds
from rasterio.vrt import WarpedVRT
from rasterio.warp import Resampling, transform_bounds

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.ground.models import Dataset, Tile
from portal.ground.tiling import HEIGHT_TILING, HEIGHTS_A_SIDE, NO_HEIGHT, STEPS_A_METRE

_LOWEST_M, _HIGHEST_M = -500, 8000  # beyond these a value is an undeclared gap
_METRES_IN = {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 1200 / 3937}


def load_heights(
    dataset: Dataset, paths: Sequence[Path], progress: Callable[[str, int], None]
) -> int:
    """Gives the number of tiles. Where files overlap, the first with a value holds."""
    files_of, credits, path = defaultdict(list), [], paths[0]
    written = 0
    try:
        for path in paths:
            with rasterio.open(path, driver="GTiff") as raster:
                if raster.crs is None:
                    raise refusal(str(path), _("The file does not say where on Earth it lies."))
                if raster.count != 1:
                    raise refusal(str(path), _("This is a picture. Elevation has one band."))
                for cell in HEIGHT_TILING.cells_in(
                    transform_bounds(raster.crs, 4326, *raster.bounds)
                ):
                    files_of[cell].append(path)
                credits.append(raster.tags().get("TIFFTAG_COPYRIGHT") or path.name)
                _note_date(dataset, raster.tags().get("TIFFTAG_DATETIME", ""))
        for cell, files in sorted(files_of.items()):
            heights = np.full((HEIGHTS_A_SIDE,) * 2, np.nan, np.float32)
            for path in files:
                heights = np.where(np.isnan(heights), _heights_in(cell, path), heights)
            if not np.isnan(heights).all():
                steps = np.nan_to_num(np.round(heights * STEPS_A_METRE), nan=NO_HEIGHT).astype(
                    "<i2"
                )
                content = zlib.compress(steps.tobytes())
                Tile.objects.create(dataset=dataset, key=HEIGHT_TILING.key(*cell), content=content)
                progress("heights", written := written + 1)
    except RasterioError as error:
        raise refusal(
            str(path), _("This cannot be read as a GeoTIFF: {cause}"), cause=str(error)
        ) from None
    if not written:
        raise refusal(str(path), _("The file holds no height."))
    dataset.credit = dataset.credit or ", ".join(dict.fromkeys(credits))[:300]
    return written


def _note_date(dataset: Dataset, stamp: str) -> None:
    try:
        day = datetime.fromisoformat(stamp[:10].replace(":", "-")).date()
    except ValueError:
        return
    dataset.dated = min(dataset.dated or day, day)


def _heights_in(cell: tuple[int, int], path: Path) -> NDArray[np.float32]:
    """Rows run from north to south."""
    side = HEIGHTS_A_SIDE
    grid = {"crs": "EPSG:4326", "transform": from_bounds(*HEIGHT_TILING.box_of(*cell), side, side)}
    with rasterio.open(path, driver="GTiff") as raster:
        gap = (
            raster.nodata if raster.nodata is not None or raster.dtypes[0] != "int16" else NO_HEIGHT
        )
        with WarpedVRT(
            raster,
            **grid,
            width=side,
            height=side,
            dtype="float32",
            src_nodata=gap,
            nodata=np.nan,
            resampling=Resampling.bilinear,
        ) as warped:
            heights = warped.read(1) * raster.scales[0] + raster.offsets[0]
        heights *= _METRES_IN.get((raster.units[0] or "").lower(), 1)
    return np.where((heights > _LOWEST_M) & (heights < _HIGHEST_M), heights, np.nan)
