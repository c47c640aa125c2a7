"""A site's verdict and one field, without the rest of a result, quickly enough to follow a hand."""

import math

import numpy as np

from calculations.dispersion.geometry import node_points
from calculations.dispersion.maps import Isoline, isolines_on
from calculations.dispersion.places import Places
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.search import FIELD_TOLERANCE, Search
from calculations.dispersion.site import Site
from calculations.dispersion.workload import work_at_a_node
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import parse


def warm_up() -> None:
    """Load the entry points of the kernel, compiling them if no cache has them."""
    source = {"id": "1", "kind": "point", "x": 0, "y": 0, "height_m": 10}
    site = {
        "format": "tlve-site/1",
        "name": "One source",
        "status": "operating",
        "climate": {"air_temperature_c": 25, "wind_5pct_ms": 5},
        "substances": [{"code": "1", "name": "Any", "tlvc_single": 1}],
        "sources": [source | {"emissions": [{"code": "1", "g_s": 1}]}],
    }
    search, points = Search(parse(Site, site)), np.array([[100.0, 0.0]])
    search.worst(points, [search.cm], FIELD_TOLERANCE)
    search.plumes(points, 270, 1, search.cm)
    search.carried(np.array([[100.0, 0, 1, 1]]), np.array([[[270.0, 1]]]), [search.cm], 1.0)


def deciding_shares(site: Site) -> list[dict[str, object]]:
    """For each substance or group with a TLVC, its highest share where the law judges it."""
    pollutants = [each for each in pollutants_of(site) if each.tlvc]
    if not pollutants:
        return []
    search = Search(site)
    found = Places(site).wherever_decides(search, [search.load_of(each) for each in pollutants])
    return [
        {
            "code": pollutant.code,
            "share": pollutant.share(own := float(highest.concentration[0])),
            "complies": pollutant.admits(own),
            "x": highest.points[0, 0],
            "y": highest.points[0, 1],
        }
        for pollutant, highest in zip(pollutants, (each.highest() for each in found), strict=True)
    ]


def isolines_within(site: Site, code: str, most_work: float) -> list[Isoline]:
    """On the site's grid, thinned until it takes no more than `most_work` (see `workload`)."""
    pollutant = next((each for each in pollutants_of(site) if each.code == code), None)
    if pollutant is None:
        raise refusal("code", _("The site emits no substance or group {code}."), code=code)
    if site.grid is None:
        return []
    thinning = math.ceil(math.sqrt(site.grid.nodes * max(work_at_a_node(site)) / most_work))
    grid = site.grid.model_copy(update={"step_m": site.grid.step_m * thinning})
    search, points = Search(site), node_points(grid, np.arange(grid.nodes))
    own = search.worst(points, [search.load_of(pollutant)], FIELD_TOLERANCE).concentration
    return isolines_on(grid, pollutant.shares(own.reshape(grid.rows, grid.columns)))
