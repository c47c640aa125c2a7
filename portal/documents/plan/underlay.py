"""The base map under the document's drawings."""

import base64
import io
import re
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from PIL import Image

from portal.core.digests import sha256
from portal.documents.typesetting import WITHOUT_GEORGIAN_CAPITALS
from portal.ground.drawing import base_map
from portal.ground.tiling import Plane

_DPI = 220
_LABEL_PT = 4.5
_PICTURE = re.compile(rb'(?<=xlink:href=")data:image/png;base64,([^"]*)')


class Underlay:
    """Shapes go in as one picture, since a town as vectors would take the typesetter minutes."""

    def __init__(self, plane: Plane) -> None:
        self.plane = plane
        self._drawn: dict[tuple[float, ...], tuple[np.ndarray, dict[str, Any]] | None] = {}

    def draw(self, axes: Axes) -> None:
        extent = (*axes.get_xlim(), *axes.get_ylim())
        if extent not in self._drawn:
            self._drawn[extent] = self._render(
                extent, np.array(axes.get_window_extent().size) / axes.figure.dpi
            )
        if (drawn := self._drawn[extent]) is None:
            return
        picture, ground = drawn
        axes.imshow(picture, extent=extent, interpolation="none", zorder=0)
        axes.text(
            0.995,
            0.005,
            ground["credit"],
            transform=axes.transAxes,
            ha="right",
            va="bottom",
            size=_LABEL_PT,
        )
        self._label(axes, ground["labels"])

    def _render(
        self, extent: tuple[float, ...], size_in: np.ndarray
    ) -> tuple[np.ndarray, dict[str, Any]] | None:
        west, east, south, north = extent
        ground = base_map(self.plane.box_of(shapely.box(west, south, east, north)))
        if ground is None or not any(
            (*(a["rings"] for a in ground["areas"]), *(a["paths"] for a in ground["lines"]))
        ):
            return None
        figure = Figure(tuple(size_in), dpi=_DPI)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(west, east), ylim=(south, north))
        axes.set_axis_off()
        for area in (each for each in ground["areas"] if each["rings"]):
            axes.add_artist(
                PathPatch(self._path(area["rings"]), facecolor=area["fill"], linewidth=0)
            )
        for line in (each for each in ground["lines"] if each["paths"]):
            style = {"edgecolor": line["colour"], "linewidth": 0.7 * line["width"]}
            axes.add_artist(PathPatch(self._path(line["paths"]), fill=False, **style))
        figure.savefig(content := io.BytesIO(), format="png")
        return np.asarray(Image.open(content).convert("RGB")), ground

    def _path(self, paths: list[list[list[float]]]) -> Path:
        codes = np.concatenate([[Path.MOVETO, *[Path.LINETO] * (len(path) - 1)] for path in paths])
        return Path(self.plane.to_metres(np.concatenate(paths)), codes)

    def _label(self, axes: Axes, labels: list[dict[str, Any]]) -> None:
        frame, taken = shapely.box(*axes.get_window_extent().extents), list[shapely.Polygon]()
        for label in labels:
            size_pt = _LABEL_PT * (1.5 if label["is_town"] else 1)
            [at] = self.plane.to_metres(np.array([label["at"]]))
            x, y = axes.transData.transform(at)
            across, up = (
                np.array([0.35 * len(label["text"]) + 1, 1.5]) * size_pt * axes.figure.dpi / 72
            )
            box = shapely.box(x - across, y - up, x + across, y + up)
            if frame.contains(box) and not shapely.intersects(box, taken).any():
                taken.append(box)
                text = label["text"].translate(WITHOUT_GEORGIAN_CAPITALS)
                axes.text(
                    at[0], at[1], text, size=size_pt, ha="center", va="center", color="#52616a"
                )


def with_pictures_apart(assets: dict[str, bytes]) -> dict[str, bytes]:
    """The typesetter reads only assets. As one, a picture that many maps share is stored once."""
    pictures = {}

    def set_apart(found: re.Match[bytes]) -> bytes:
        name = f"{sha256(found[1])}.png"
        pictures[name] = base64.b64decode(found[1])
        return f"asset:{name}".encode()

    drawings = {
        name: _PICTURE.sub(set_apart, assets[name]) for name in assets if name.endswith(".svg")
    }
    return assets | drawings | pictures
