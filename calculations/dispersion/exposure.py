"""How far plumes matter: each source's zone of exposure (Art. 6.11), and the site's reach."""

from collections import defaultdict

import numpy as np

from calculations.dispersion.modes import emissions_by_mode
from calculations.dispersion.outlet import LOWEST_WIND_MS, Outlet, strength
from calculations.dispersion.plume import Floats, Plume
from calculations.dispersion.site import Climate, Site, Source
from calculations.dispersion.site_fields import MAX_SPAN_M

EXPOSURE_SHARE = 0.05  # Art. 6.11

_DISTANCES_M = np.geomspace(1, MAX_SPAN_M, 121)
_SPEEDS = 24
_LADDER_MARGIN = 1.1  # covers the winds between rungs, and plumes that pass beside a point


class Exposure:
    """The concentration on each plume's axis, on a ladder of distances and at the worst speed."""

    def __init__(self, site: Site) -> None:
        self._profiles = {
            (source.id, code): profile
            for source in site.sources
            for code, profile in _profiles(source, site.climate).items()
        }
        self._by_code: defaultdict[str, Floats] = defaultdict(lambda: np.zeros_like(_DISTANCES_M))
        for (_id, code), profile in self._profiles.items():
            self._by_code[code] += np.maximum.accumulate(profile[::-1])[::-1]

    def radius_m(self, source_id: str, code: str, xm: float, tlvc: float | None) -> float:
        """The larger of 10·Xm and the last distance at which C is above 0.05 TLVC."""
        if tlvc is None:
            return 10 * xm
        return max(10 * xm, _last_above(self._profiles[source_id, code], EXPOSURE_SHARE * tlvc))

    def reach_m(self, factors: dict[str, float], concentration: float) -> float:
        """A distance from the sources beyond which even all plumes in line stay below this."""
        in_line = np.sum([factor * self._by_code[code] for code, factor in factors.items()], axis=0)
        return _last_above(_LADDER_MARGIN * in_line, concentration)


def _profiles(source: Source, climate: Climate) -> dict[str, Floats]:
    """By code, with a substance's fractions added at each speed, in the source's worst mode."""
    outlet, top_ms = Outlet.of(source, climate), climate.wind_5pct_ms
    speeds = np.append(np.geomspace(LOWEST_WIND_MS, top_ms, _SPEEDS), [outlet.um / 4, outlet.um])
    speeds = speeds.clip(LOWEST_WIND_MS, top_ms)
    per_cm = {
        settling: Plume(1, outlet.xm(settling), outlet.um, settling, outlet.height_m).concentration(
            _DISTANCES_M[:, None], 0, speeds
        )
        for settling in {each.settling for each in source.emissions}
    }
    worst: dict[str, Floats] = {}
    for emissions in emissions_by_mode(source):
        sums: dict[str, Floats] = {}
        for each in emissions:
            cm = outlet.cm(strength(climate, each.g_s, each.settling))
            sums[each.code] = sums.get(each.code, 0) + cm * per_cm[each.settling]
        worst |= {code: np.maximum(worst.get(code, 0), sums[code].max(axis=1)) for code in sums}
    return worst


def _last_above(profile: Floats, level: float) -> float:
    above = np.flatnonzero(profile > level)
    if len(above) == 0:
        return 0.0
    if (last := above[-1]) == len(profile) - 1:
        return float(MAX_SPAN_M)
    pair = [last + 1, last]
    return float(
        np.exp(np.interp(np.log(level), np.log(profile[pair]), np.log(_DISTANCES_M[pair])))
    )
