"""From what a laboratory reports to the figures that the ordinance judges."""

import math
from statistics import fmean
from typing import Annotated, Self

from pydantic import model_validator

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working, method
from calculations.odour.standards import ORDINANCE, SUBSTANCE, OdorantName
from calculations.records import Record, about

_LITRES_IN_A_MOLE = 22.414  # at 0 °C and 1 atm, as in Art. 3
# g/mol, from the formulas and the standard atomic weights.
MOLAR_MASSES = {
    "ammonia": 17.03,
    "methyl-mercaptan": 48.11,
    "hydrogen-sulphide": 34.08,
    "dimethyl-sulphide": 62.13,
    "dimethyl-disulphide": 94.2,
    "trimethylamine": 59.11,
    "acetaldehyde": 44.05,
    "propionaldehyde": 58.08,
    "n-butyraldehyde": 72.11,
    "isobutyraldehyde": 72.11,
    "n-valeraldehyde": 86.13,
    "isovaleraldehyde": 86.13,
    "isobutanol": 74.12,
    "ethyl-acetate": 88.11,
    "methyl-isobutyl-ketone": 100.16,
    "toluene": 92.14,
    "styrene": 104.15,
    "xylene": 106.17,
    "propionic-acid": 74.08,
    "n-butyric-acid": 88.11,
    "n-valeric-acid": 102.13,
    "isovaleric-acid": 102.13,
}
_CONCENTRATION, _FLOW, _INDEX = _("Concentration"), _("Flow of the substance"), _("Odour index")


class ByVolume(Record):
    ppm: Annotated[float | None, about(_CONCENTRATION, units.PPM)]
    flow_nm3_h: Annotated[float | None, about(_FLOW, units.NM3_H)]


@method("odour-by-volume", _("An odorous substance from mass to volume"), ORDINANCE)
def odour_by_volume(
    work: Working,
    *,
    substance: Annotated[OdorantName, SUBSTANCE],
    mg_m3: Annotated[float | None, about(_CONCENTRATION, units.MG_M3, ge=0, le=1e7)] = None,
    temperature_c: Annotated[
        float, about(_("Temperature to which the cubic metre refers"), units.CELSIUS, ge=-60, le=60)
    ] = 20,
    g_s: Annotated[float | None, about(_("Emission rate"), units.G_S, ge=0, le=1e7)] = None,
) -> ByVolume:
    """Georgian laboratories and plans give masses, and Art. 2 and 3 judge volumes."""
    if mg_m3 is None and g_s is None:
        raise refusal("mg_m3", _("This is required."))
    mass, ppm, flow = MOLAR_MASSES[substance], None, None
    if mg_m3 is not None:
        ppm = mg_m3 * _LITRES_IN_A_MOLE / mass * (273.15 + temperature_c) / 273.15
        values = {"C": mg_m3, "μ": mass, "t": temperature_c}
        work.step(
            _CONCENTRATION, "c = 22.414·C·(273.15 + t)/(273.15·μ)", values, ppm, units.PPM, "2"
        )
    if g_s is not None:
        flow = 3.6 * g_s * _LITRES_IN_A_MOLE / mass
        work.step(_FLOW, "q = 3.6·22.414·M/μ", {"M": g_s, "μ": mass}, flow, units.NM3_H, "3")
    return ByVolume(ppm=ppm, flow_nm3_h=flow)


class Panellist(Record):
    last_right: Annotated[float, about(_("Highest dilution that was smelt"), ge=1, le=1e10)]
    first_wrong: Annotated[float, about(_("Next dilution, which was not"), ge=1, le=1e10)]

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.first_wrong <= self.last_right:
            raise refusal("first_wrong", _("This must be the higher of the two dilutions."))
        return self


class PanelIndex(Record):
    index: Annotated[float, about(_INDEX)]


@method("odour-panel", _("Odour index of an outlet's gas from a panel"), ORDINANCE)
def odour_panel(
    work: Working,
    *,
    panel: Annotated[tuple[Panellist, ...], about(_("Panel"), min_length=6, max_length=50)],
) -> PanelIndex:
    """The triangle bag method (Art. 1). The keenest and the dullest nose are left out."""
    work.indicative = True
    work.note(_("This follows a separate notice, and has not been checked against its text."))
    thresholds = sorted(math.log10(each.last_right * each.first_wrong) / 2 for each in panel)
    mean = fmean(thresholds[1:-1])
    return PanelIndex(index=work.step(_INDEX, "I = 10·X", {"X": mean}, 10 * mean, clause="1"))
