"""What a solvent balance is made from: the day's entries, and a device's gas streams."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import model_validator

from calculations import units
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods.inputs import NOT_PER_CENT, choice, fraction
from calculations.records import Record, about

VOC_PROCEDURE = _("Procedure 2.111 for sources of volatile organic compounds (US state of Georgia)")

_ROLES = {
    "material": _("Coating or other material"),
    "thinner": _("Thinner"),
    "recovered": _("Recovered solvent"),
}
_POSITIONS = {
    "inlet": _("Entering the device"),
    "outlet": _("Leaving the device"),
    "uncaptured": _("Going straight to the air"),
}


class SolventEntry(Record):
    """One line of the daily records, in the units that the balance is given."""

    day: Annotated[date | None, about(_("Date"))] = None
    role: Annotated[Literal["material", "thinner", "recovered"], choice(_("Kind"), _ROLES)] = (
        "material"
    )
    name: Annotated[str, about(_("Name"), max_length=200)] = ""
    volume: Annotated[float, about(_("Volume"), units.L_OR_GAL, ge=0, le=1e9)]
    density: Annotated[float, about(_("Density"), units.KG_L_OR_LB_GAL, gt=0)]
    voc_fraction: Annotated[
        float | None, fraction(_("Solvent by weight, from the maker's data")), NOT_PER_CENT
    ] = None
    analysed_voc_fraction: Annotated[
        float | None, fraction(_("Solvent by weight, from analysis")), NOT_PER_CENT
    ] = None
    solids_fraction: Annotated[float | None, fraction(_("Solids by volume")), NOT_PER_CENT] = None
    water_fraction: Annotated[float, fraction(_("Water by volume")), NOT_PER_CENT] = 0
    transfer_fraction: Annotated[float | None, fraction(_("Transfer efficiency")), NOT_PER_CENT] = (
        None
    )
    processed_mass: Annotated[
        float | None, about(_("Mass processed"), units.KG_OR_LB, gt=0, le=1e10)
    ] = None
    retained_mass: Annotated[
        float, about(_("Solvent retained in the product"), units.KG_OR_LB, ge=0, le=1e10)
    ] = 0

    @property
    def solvent_fraction(self) -> float:
        """Wo. Analysis governs over the maker's data (2.111.5(a)(1))."""
        if self.analysed_voc_fraction is not None:
            return self.analysed_voc_fraction
        return 1 if self.voc_fraction is None else self.voc_fraction

    @model_validator(mode="after")
    def _check(self) -> Self:
        no_content = self.voc_fraction is None and self.analysed_voc_fraction is None
        if self.role == "material" and no_content:
            raise refusal("voc_fraction", _("This is required."))
        if (self.solids_fraction or 0) + self.water_fraction > 1 + 1e-9:
            raise refusal("water_fraction", _("Solids and water come to more than the whole."))
        return self


class GasStream(Record):
    position: Annotated[Literal["inlet", "outlet", "uncaptured"], choice(_("Stream"), _POSITIONS)]
    carbon_ppm: Annotated[float, about(_("Solvent, as carbon"), units.PPM, ge=0, le=1e6)]
    flow_nm3_h: Annotated[float, about(_("Dry flow"), units.NM3_H, gt=0, le=1e8)]
