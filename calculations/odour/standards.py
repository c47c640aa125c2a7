"""The odour index (Art. 1), and the ranges of the boundary standards (Art. 2 and 6, Table 1)."""

import math
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

from pydantic import ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from calculations import units
from calculations.messages import Message, refusal
from calculations.messages import gettext_noop as _
from calculations.methods import Working, method
from calculations.methods.inputs import choice
from calculations.records import Record, about

ORDINANCE = _("Ordinance for the Offensive Odor Control Law (Japan)")
INDEX_RANGE = (10, 20)


class Odorant(NamedTuple):
    label: str
    lowest_ppm: float
    highest_ppm: float
    has_flow_limit: bool = True  # Art. 3 leaves nine out


ODORANTS = {
    "ammonia": Odorant(_("Ammonia"), 1, 5),
    "methyl-mercaptan": Odorant(_("Methyl mercaptan"), 0.002, 0.01, has_flow_limit=False),
    "hydrogen-sulphide": Odorant(_("Hydrogen sulphide"), 0.02, 0.2),
    "dimethyl-sulphide": Odorant(_("Dimethyl sulphide"), 0.01, 0.2, has_flow_limit=False),
    "dimethyl-disulphide": Odorant(_("Dimethyl disulphide"), 0.009, 0.1, has_flow_limit=False),
    "trimethylamine": Odorant(_("Trimethylamine"), 0.005, 0.07),
    "acetaldehyde": Odorant(_("Acetaldehyde"), 0.05, 0.5, has_flow_limit=False),
    "propionaldehyde": Odorant(_("Propionaldehyde"), 0.05, 0.5),
    "n-butyraldehyde": Odorant(_("n-Butyraldehyde"), 0.009, 0.08),
    "isobutyraldehyde": Odorant(_("Isobutyraldehyde"), 0.02, 0.2),
    "n-valeraldehyde": Odorant(_("n-Valeraldehyde"), 0.009, 0.05),
    "isovaleraldehyde": Odorant(_("Isovaleraldehyde"), 0.003, 0.01),
    "isobutanol": Odorant(_("Isobutanol"), 0.9, 20),
    "ethyl-acetate": Odorant(_("Ethyl acetate"), 3, 20),
    "methyl-isobutyl-ketone": Odorant(_("Methyl isobutyl ketone"), 1, 6),
    "toluene": Odorant(_("Toluene"), 10, 60),
    "styrene": Odorant(_("Styrene"), 0.4, 2, has_flow_limit=False),
    "xylene": Odorant(_("Xylene"), 1, 5),
    "propionic-acid": Odorant(_("Propionic acid"), 0.03, 0.2, has_flow_limit=False),
    "n-butyric-acid": Odorant(_("n-Butyric acid"), 0.001, 0.006, has_flow_limit=False),
    "n-valeric-acid": Odorant(_("n-Valeric acid"), 0.0009, 0.004, has_flow_limit=False),
    "isovaleric-acid": Odorant(_("Isovaleric acid"), 0.001, 0.01, has_flow_limit=False),
}
if TYPE_CHECKING:
    OdorantName = str
else:
    OdorantName = Literal[*ODORANTS]
SUBSTANCE = choice(_("Substance"), {name: odorant.label for name, odorant in ODORANTS.items()})


def _explain_index_range(given: object, validate: ValidatorFunctionWrapHandler) -> float:
    try:
        return validate(given)
    except ValidationError as error:
        if error.errors()[0]["type"] in ("greater_than_equal", "less_than_equal"):
            raise refusal("", _("Art. 6 allows a boundary index from 10 to 20 only.")) from None
        raise


BoundaryIndex = Annotated[
    float,
    about(_("Odour index allowed at the boundary"), ge=INDEX_RANGE[0], le=INDEX_RANGE[1]),
    WrapValidator(_explain_index_range),
]
BoundaryPpm = Annotated[
    float, about(_("Concentration allowed at the boundary"), units.PPM, gt=0, le=1e6)
]
MeasuredIndex = Annotated[float | None, about(_("Odour index as measured"), ge=0, le=100)]


class Index(Record):
    index: Annotated[float, about(_("Odour index"))]


def check_boundary_ppm(substance: str | None, boundary_ppm: float) -> None:
    """Refuse a standard outside Table 1. With no substance named, outside all of it."""
    rows = [ODORANTS[substance]] if substance else list(ODORANTS.values())
    lowest, highest = min(row.lowest_ppm for row in rows), max(row.highest_ppm for row in rows)
    if not lowest <= boundary_ppm <= highest:
        raise refusal(
            "boundary_ppm",
            _("{name}: Table 1 allows a standard from {lowest:g} to {highest:g} ppm only."),
            name=Message(rows[0].label if substance else _("Any substance")),
            lowest=lowest,
            highest=highest,
        )


@method("odour-index", _("Odour index from a panel's dilution"), ORDINANCE)
def odour_index(
    work: Working,
    *,
    dilution: Annotated[float, about(_("Dilution at which the smell is lost"), ge=1, le=1e10)],
) -> Index:
    index = 10 * math.log10(dilution)
    work.step(_("Odour index"), "I = 10·log₁₀C", {"C": dilution}, index, clause="1")
    return Index(index=index)
