"""Figures that our copy of the ordinance lacks and that no official text has confirmed.

Every result that uses one is marked indicative. They are kept here and nowhere else.
"""

from typing import NamedTuple

from calculations.messages import gettext_noop as _

SMALL_OUTLET_K = 0.69
SMALL_OUTLET_NOTE = _("K for an outlet under 0.6 m is unconfirmed, so the result is indicative.")

DOWNWASH_BELOW_THE_ROOF = -1.5  # ΔHd in building heights, when Hi < Hb
PLUME_NOTE = _(
    "The plume's widths and downwash are unconfirmed, so the result is indicative. "
    "An Fmax worked out elsewhere can be given instead."
)


class PowerLaw(NamedTuple):
    """σ = factor·x^power, up to `until_m`."""

    factor: float
    power: float
    until_m: float = float("inf")


class Spread(NamedTuple):
    free: tuple[PowerLaw, ...]
    in_wake: float  # σ just behind the building, in building heights


ACROSS = Spread((PowerLaw(0.285 * 0.282, 0.914, 1000), PowerLaw(0.285 * 0.396, 0.865)), 0.35)
UPWARD = Spread((PowerLaw(0.1272, 0.964, 500), PowerLaw(0.0570, 1.094)), 0.7)

WAKE_GROWS_FROM = 3  # building heights downwind
WAKE_ENDS_AT = 10
WAKE_GROWTH = 0.067
