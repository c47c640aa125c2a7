"""The result of a calculation, `tlve-result/1`.

For a substance, concentrations and backgrounds are in mg/m³. For a summation group they are
sums of shares of TLVC, and the group's own limit stands in for the TLVC.
"""

from typing import Literal

from calculations.dispersion.site import Grid
from calculations.messages import Message
from calculations.records import Record
from calculations.stored import as_written, read_stored

# Raise this with any change that can move a figure: stored runs are keyed by it.
ENGINE_VERSION = "2"

Ring = tuple[tuple[float, float], ...]


class SourceMaximum(Record):
    """Cm, Xm and um of one emission; for a line or an area, those of the equivalent point."""

    id: str
    code: str
    cm: float
    xm: float
    um: float
    settling: float | None = None  # None, like the next, in a result of engine 1
    exposure_m: float | None = None  # the zone of exposure (Art. 6.11), all fractions together
    modes: tuple[str, ...] = ()


class SourcePart(Record):
    """The fraction, 0 to 1, of the plant's own concentration that one source brings."""

    id: str
    part: float


class WorstCase(Record):
    """One substance or group at one point, under the wind that is worst there."""

    code: str
    x: float
    y: float
    concentration: float
    background: float  # C'f
    share: float | None  # None where there is no TLVC
    share_with_full_background: float | None
    wind_from_deg: float
    wind_ms: float
    main_sources: tuple[SourcePart, ...]
    mode: str | None = None  # the worst operating mode here; None if the site names none


class ReceptorResult(WorstCase):
    """At a receptor, or at the worst point of a zone."""

    id: str
    distance_m: float  # from the boundary to its nearest part; 0 inside it
    decides: bool


class Place(Record):
    """A receptor by its id, or with no id a point of the 500 m line."""

    kind: Literal["receptor", "line"]
    id: str | None
    x: float
    y: float


class Verdict(Record):
    """A substance or group at its worst deciding place. With no TLVC it is not judged."""

    code: str
    is_group: bool
    members: tuple[str, ...]
    tlvc: float | None
    background: float  # Cf
    background_from: Literal["given", "population", "none", "members"]
    judged: bool
    concentration: float
    share: float | None
    share_with_full_background: float | None
    place: Place
    complies: bool | None
    mode: str | None = None


class ModeShare(Record):
    """A substance or group at its worst deciding place, in one operating mode."""

    mode: str
    code: str
    share: float | None


class ConcentrationField(Record):
    """The plant's own worst case at each node: `values[j][i]` is i steps east and j north."""

    code: str
    grid: Grid
    max_concentration: float
    max_share: float | None
    x: float
    y: float
    values: list[list[float]]


class Excess(Record):
    """The ground outside the boundary where a share passes its limit, and its worst point."""

    code: str
    share: float
    x: float
    y: float
    area_m2: float
    reach_m: float  # from the boundary to its farthest part
    outline: tuple[Ring, ...]  # by the even-odd rule
    mode: str | None = None  # at the worst point


class DoubtResult(Record):
    """A doubtful input, and the verdict if its cautious value were the true one."""

    name: str
    place: str
    cause: Message
    code: str | None = None  # None, like the rest, where no cautious value could be tried
    share: float | None = None
    limit: float | None = None
    complies: bool | None = None
    tried_together: int = 1  # how many doubts had their cautious values in this one trial


class Result(Record):
    format: Literal["tlve-result/1"] = "tlve-result/1"
    engine_version: str = ENGINE_VERSION
    complies: bool
    complies_with_full_background: bool
    limit: float
    warnings: tuple[str, ...]
    notices: tuple[Message, ...]  # the warnings again, ready to be translated
    boundary: Ring  # one or two points where the sources' hull has no area
    line: Ring
    verdicts: tuple[Verdict, ...]
    sources: tuple[SourceMaximum, ...]
    receptors: tuple[ReceptorResult, ...]
    limit_line: tuple[WorstCase, ...]
    fields: tuple[ConcentrationField, ...]
    excess: tuple[Excess, ...] = ()
    advisories: tuple[Verdict, ...] = ()  # sums on which the law is silent; they do not decide
    doubts: tuple[DoubtResult, ...] = ()
    by_mode: tuple[ModeShare, ...] = ()

    @property
    def rests_on_a_doubt(self) -> bool:
        """It complies, and with a doubtful figure's cautious value it would not."""
        return self.complies and any(each.complies is False for each in self.doubts)

    @property
    def far_places_over(self) -> list[ReceptorResult]:
        """For each code, the worst of the places that are over its limit but too far to decide."""
        over = (e for e in self.receptors if not e.decides and e.concentration)
        ranked = sorted(over, key=lambda each: each.share or 0)
        return list({e.code: e for e in ranked if (e.share or 0) > self.limit}.values())

    @property
    def has_reservations(self) -> bool:
        """It complies, but that word alone would mislead."""
        return self.complies and bool(self.excess or self.far_places_over or self.rests_on_a_doubt)

    @property
    def excess_was_sought(self) -> bool:
        return self.engine_version != "1"


def stored_result(stored: str) -> Result:
    return read_stored(Result, stored, {"tlve-result/1": as_written})
