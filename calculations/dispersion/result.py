"""The result of a calculation, `tlve-result/1`.

For a substance, concentrations and backgrounds are in mg/m³. For a summation group they are
sums of shares of TLVC, and the group's own limit stands in for the TLVC.
"""

from typing import Literal

from calculations.dispersion.site import Grid
from calculations.messages import Message
from calculations.records import Record

# Raise this with any change that can move a figure: stored runs are keyed by it.
ENGINE_VERSION = "1"

Ring = tuple[tuple[float, float], ...]


class SourceMaximum(Record):
    """Cm, Xm and um of one emission; for a line or an area, those of the equivalent point."""

    id: str
    code: str
    cm: float
    xm: float
    um: float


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


class ReceptorResult(WorstCase):
    id: str
    distance_m: float  # from the boundary; 0 inside it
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


class ConcentrationField(Record):
    """The plant's own worst case at each node: `values[j][i]` is i steps east and j north."""

    code: str
    grid: Grid
    max_concentration: float
    max_share: float | None
    x: float
    y: float
    values: list[list[float]]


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
