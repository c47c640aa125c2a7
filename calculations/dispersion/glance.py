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
