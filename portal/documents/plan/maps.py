"""The document's vector drawings: fields of concentration, schemes of the site, the wind rose."""

import functools
import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib
import numpy as np
import shapely
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from calculations.dispersion.geometry import boundary_of, outline, shape_of, zone_around, zone_parts
from calculations.dispersion.maps import field_shares, isolines
from calculations.dispersion.result import Excess, Result
from calculations.dispersion.site import Site
from portal.core.figures import figure
from portal.documents.plan.annex_basics import compass_points
from portal.documents.plan.underlay import Underlay
from portal.documents.typesetting import WITHOUT_GEORGIAN_CAPITALS

INK, ACCENT, SOFT, ALARM, PLACE = "#1b262c", "#12606a", "#52616a", "#a3201a", "#b25e00"
WORTH_A_MAP = 0.05  # of the TLVC, where a source's zone of exposure ends (Art. 6.11)

_STYLE = {
    "svg.fonttype": "none",
    "font.family": "DejaVu Sans",
    "font.size": 6.5,
    "text.parse_math": False,  # a user's $ is a dollar sign
    "axes.edgecolor": SOFT,
    "axes.linewidth": 0.5,
    "xtick.color": SOFT,
    "ytick.color": SOFT,
    "axes.formatter.useoffset": False,
}
_WIDTH_IN = 6.7
_LABEL_OFFSETS_PT = ((4, 3), (4, -8), (-4, 3), (-4, -8))


def codes_worth_a_map(result: Result) -> list[str]:
    """Those whose own concentration reaches the threshold, or else the highest of all."""
    tlvcs = {verdict.code: verdict.tlvc for verdict in result.verdicts}
    peaks = {
        field.code: field.max_concentration / tlvc
        for field in result.fields
        if (tlvc := tlvcs.get(field.code))
    }
    threshold = min(WORTH_A_MAP, max(peaks.values(), default=0))
    over = {each.code for each in result.excess}
    return [
        code for code, peak in peaks.items() if (peak >= threshold and peak > 0) or code in over
    ]


def field_map(site: Site, result: Result, code: str, ground: Underlay | None = None) -> bytes:
    grid = next(field.grid for field in result.fields if field.code == code)
    xs = grid.x_min + grid.step_m * np.arange(grid.columns)
    ys = grid.y_min + grid.step_m * np.arange(grid.rows)
    shares, content = field_shares(site, result, code), io.BytesIO()
    levels = [line.share for line in isolines(site, result, code)]
    with _map(content, (grid.x_min, grid.y_min, grid.x_max, grid.y_max), 4.1, ground) as axes:
        if levels and shares is not None:
            _draw_field(axes, xs, ys, shares, levels, result.limit)
        for excess in (each for each in result.excess if each.code == code):
            _draw_excess(axes, excess)
        _draw_site(axes, site)
        _draw_surroundings(axes, site)
    return content.getvalue()


def source_scheme(site: Site, ground: Underlay | None = None) -> bytes:
    corners = [corner for source in site.sources for corner in source.corners]
    extent = shapely.MultiPoint([*corners, *outline(boundary_of(site))])
    content, is_crowded = io.BytesIO(), len(site.sources) > 60
    with _map(
        content, _around(extent, 20), 7.5 if is_crowded else 3.3, ground, is_wide=True
    ) as axes:
        _draw_site(axes, site)
        _label_sources(axes, site, 5 if is_crowded else 6.5)
    return content.getvalue()


def situation_scheme(site: Site, ground: Underlay | None = None) -> bytes:
    places = [(each.x, each.y) for each in site.receptors]
    places += [corner for zone in site.zones for corner in zone.outline or ()]
    extent = shapely.MultiPoint([*places, *outline(zone_around(boundary_of(site)))])
    content = io.BytesIO()
    with _map(content, _around(extent, 60), 4.1, ground) as axes:
        _draw_site(axes, site)
        _draw_surroundings(axes, site)
    return content.getvalue()


def exposure_scheme(site: Site, result: Result, ground: Underlay | None = None) -> bytes:
    """Every source's zone of exposure (Art. 6.11), joined."""
    radii_m: dict[str, float] = {}
    for each in result.sources:
        radii_m[each.id] = max(radii_m.get(each.id, 0), each.exposure_m or 0)
    zone = shapely.union_all(
        [shape_of(source).buffer(radii_m.get(source.id, 0)) for source in site.sources]
    )
    content = io.BytesIO()
    with _map(
        content, _around(zone.union(zone_around(boundary_of(site))), 60), 4.1, ground
    ) as axes:
        for number, part in enumerate(shapely.get_parts(zone)):
            label = "" if number else _("Zone of exposure")
            axes.fill(*part.exterior.xy, facecolor="#12606a22", edgecolor=ACCENT, label=label)
        _draw_site(axes, site)
        _draw_surroundings(axes, site)
    return content.getvalue()


def wind_rose(frequencies: Sequence[float]) -> bytes:
    content = io.BytesIO()
    with _drawing(content, 4.6, 2.7) as drawing:
        axes = drawing.add_axes(
            (0, 0.13, 1, 0.74), polar=True, theta_offset=math.pi / 2, theta_direction=-1
        )
        angles = np.radians(np.arange(0, 360, 45))
        axes.fill(angles, frequencies, facecolor="#bcd9dc", edgecolor=ACCENT, linewidth=1.2)
        axes.set_xticks(angles, [])
        axes.set_yticklabels([])
        axes.set_ylim(0, top := max(frequencies) * 1.05)
        axes.grid(color="#c3ccd1", linewidth=0.4)
        for angle, name, value in zip(angles, compass_points(), frequencies, strict=True):
            side = ("center", "left", "right")[int(np.sign(round(math.sin(angle), 3)))]
            axes.text(angle, top * 1.13, f"{name} {figure(value)}%", ha=side, va="center", size=7)
    return content.getvalue()


@contextmanager
def _drawing(content: io.BytesIO, width_in: float, height_in: float) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        drawing = Figure((width_in, height_in))
        yield drawing
        drawing.savefig(content, format="svg", transparent=True)


@contextmanager
def _map(
    content: io.BytesIO,
    bounds: Sequence[float],
    height_in: float,
    ground: Underlay | None,
    is_wide: bool = False,
) -> Iterator[Axes]:
    """Axes in metres with a scale bar and a north arrow. Unless wide, they have a legend."""
    west, south, east, north = bounds
    with _drawing(content, _WIDTH_IN, height_in) as drawing:
        axes = drawing.add_axes(
            (0.08, 0.25 / height_in, 0.9 if is_wide else 0.62, 1 - 0.3 / height_in)
        )
        axes.set(xlim=(west, max(east, west + 1)), ylim=(south, max(north, south + 1)), aspect=1)
        axes.tick_params(length=2, width=0.5, labelsize=6)
        axes.locator_params(nbins=6)
        axes.apply_aspect()
        if ground:
            ground.draw(axes)
        yield axes
        _draw_scale_and_north(axes)
        if not is_wide:
            axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, labelspacing=0.7)


def _around(shape: shapely.Geometry, least_margin_m: float) -> tuple[float, float, float, float]:
    west, south, east, north = shape.bounds
    longest = max(east - west, north - south)
    margin = max(least_margin_m, 0.09 * longest)
    # A site that is one thin line still gets room for the arrow and the scale.
    dx, dy = (margin + max(0, longest / 2 - span) / 2 for span in (east - west, north - south))
    return west - dx, south - dy, east + dx, north + dy


def _draw_field(
    axes: Axes,
    xs: np.ndarray,
    ys: np.ndarray,
    shares: np.ndarray,
    levels: list[float],
    limit: float,
) -> None:
    edges = [*levels, max(float(shares.max()), levels[-1]) * 1.01]
    within, over = (iter(np.linspace(least, 0.55, len(levels))) for least in (0.08, 0.2))
    blues, reds = matplotlib.colormaps["GnBu"], matplotlib.colormaps["Reds"]
    fills = [reds(next(over)) if level >= limit else blues(next(within)) for level in levels]
    axes.contourf(xs, ys, shares, edges, colors=fills, alpha=0.6)
    inks = [ALARM if level >= limit else ACCENT for level in levels]
    lines = axes.contour(xs, ys, shares, levels, colors=inks, linewidths=0.5)
    axes.clabel(lines, fmt=figure, fontsize=5.5, inline_spacing=2)
    for level, fill in reversed(list(zip(levels, fills, strict=True))):
        label = f"≥ {figure(level)} " + _("TLVC")
        axes.fill([], [], facecolor=fill, alpha=0.6, edgecolor=SOFT, linewidth=0.3, label=label)


def _draw_excess(axes: Axes, excess: Excess) -> None:
    """Hatched with plain lines, since not every PDF reader draws a pattern."""
    rings = [shapely.make_valid(shapely.Polygon(ring)) for ring in excess.outline]
    ground = functools.reduce(shapely.symmetric_difference, rings, shapely.Polygon())
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    height = north - south
    starts = np.arange(west - height, east, (east - west) / 70)
    hatching = shapely.MultiLineString([[(x, south), (x + height, north)] for x in starts])
    strokes = shapely.get_parts(hatching.intersection(ground))
    for width, lines in ((0.35, map(shapely.get_coordinates, strokes)), (0.9, excess.outline)):
        axes.add_collection(LineCollection(list(lines), colors=ALARM, linewidths=width), False)
    axes.plot([], [], color=ALARM, linewidth=0.9, label=_("Over the limit"))


def _draw_site(axes: Axes, site: Site) -> None:
    ring = outline(boundary_of(site))
    xs, ys = zip(*ring, ring[0], strict=True)
    axes.plot(xs, ys, color=INK, linewidth=0.9, label=_("Site boundary"))
    for source in site.sources:
        if source.kind != "point":
            xs, ys = zip(*source.corners, strict=True)
            axes.fill(xs, ys, facecolor="#cfd8dc", edgecolor=SOFT, linewidth=0.8, zorder=2)
    span_m = axes.get_xlim()[1] - axes.get_xlim()[0]
    axes.plot(
        *zip(*((source.x, source.y) for source in site.sources), strict=True),
        ".",
        color=INK,
        markersize=5 if span_m < 1000 else 2,
        label=_("Emission source"),
    )


def _draw_surroundings(axes: Axes, site: Site) -> None:
    xs, ys = zone_around(boundary_of(site)).exterior.xy
    axes.plot(xs, ys, "--", color=INK, linewidth=0.7, label=_("The 500 m line"))
    look = {"marker": "s", "linestyle": "", "markersize": 4, "color": PLACE}
    marks = [(place.x, place.y) for place in site.receptors]
    for zone in site.zones:
        parts = zone_parts(zone, site)
        path = Path.make_compound_path(*(Path(outline(part)) for part in parts))
        axes.add_artist(
            PathPatch(path, fill=False, color=PLACE, linewidth=0.4 if zone.parts else 0.8)
        )
        link = shapely.shortest_line(shapely.boundary(parts), boundary_of(site))
        marks.append(link[shapely.length(link).argmin()].coords[0])
    for number, (x, y) in enumerate(marks, start=1):
        label = _("Sensitive place") if number == 1 else ""
        axes.add_line(Line2D([x], [y], label=label, **look))  # type: ignore[arg-type]
        axes.annotate(
            str(number),
            (x, y),
            (4, 2),
            textcoords="offset points",
            weight="bold",
            color=PLACE,
        )


def _label_sources(axes: Axes, site: Site, size_pt: float) -> None:
    """Each label takes the first free corner beside its source, and with none is left out."""
    taken: list[shapely.Polygon] = []
    for source in site.sources:
        x, y = axes.transData.transform((source.x, source.y)) * 72 / axes.figure.dpi
        width = 0.6 * size_pt * len(source.id)
        for dx, dy in _LABEL_OFFSETS_PT:
            left = x + dx - (width if dx < 0 else 0)
            box = shapely.box(left, y + dy, left + width, y + dy + size_pt)
            if not shapely.intersects(box, taken).any():
                taken.append(box)
                axes.annotate(
                    source.id.translate(WITHOUT_GEORGIAN_CAPITALS),
                    (source.x, source.y),
                    (dx, dy),
                    textcoords="offset points",
                    ha="right" if dx < 0 else "left",
                    size=size_pt,
                    color=ACCENT,
                )
                break


def _draw_scale_and_north(axes: Axes) -> None:
    west, east = axes.get_xlim()
    power = 10 ** math.floor(math.log10((east - west) / 4))
    bar_m = max(n * power for n in (1, 2, 5) if n * power <= (east - west) / 4)
    end = 0.03 + bar_m / (east - west)
    in_axes = axes.transAxes
    axes.plot(
        [0.03, end], [0.025] * 2, color=INK, linewidth=2, solid_capstyle="butt", transform=in_axes
    )
    axes.text(0.03, 0.04, f"{figure(bar_m)} " + _("m"), transform=in_axes)
    axes.annotate(
        pgettext("under the north arrow", "N"),
        (0.95, 0.985),
        (0, -26),
        xycoords="axes fraction",
        textcoords="offset points",
        ha="center",
        arrowprops={"arrowstyle": "-|>", "color": INK, "linewidth": 0.8},
    )
