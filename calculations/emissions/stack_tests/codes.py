"""The instruction's pollutant codes, as aliases of the catalogue's. They are written `bg:232`."""

import re
from typing import NamedTuple

from calculations.messages import gettext_noop as _
from calculations.messages import refusal

BULGARIAN_SCHEME = "bg"


class Alias(NamedTuple):
    formula: str
    code: str | None  # None where the catalogue has no like substance


BULGARIAN_CODES = {
    7: Alias("NO2", "0301"),
    8: Alias("NO", "0304"),
    10: Alias("NOx", "0301"),  # counted as NO₂
    24: Alias("NH3", "0303"),
    29: Alias("As", None),
    41: Alias("C6H6", "0602"),
    62: Alias("CH4", None),
    63: Alias("NMVOCs", None),
    65: Alias("CO", "0337"),
    66: Alias("CxHy", None),
    114: Alias("Cd", "0133"),
    138: Alias("MnO2", "0143"),
    140: Alias("Cu", "0146"),
    142: Alias("CH4", None),
    164: Alias("Ni", None),  # the metal; the catalogue's 0164 is its oxide
    187: Alias("Pb", "0184"),
    209: Alias("PAH", None),
    211: Alias("TSP", "2902"),
    213: Alias("PM10", None),
    232: Alias("SO2", "0330"),
    233: Alias("H2S", "0333"),
    234: Alias("CS2", "0334"),
    235: Alias("HCl", "0316"),
    239: Alias("C8H8", "0620"),
    244: Alias("H2SO4", "0322"),
    258: Alias("C7H8", "0621"),
    267: Alias("C6H5OH", "1071"),
    272: Alias("HF, SiF4", "0342"),
    275: Alias("HCHO", "1325"),
    276: Alias("COCl2", None),
    294: Alias("Cl", "0349"),
    312: Alias("HCN", "0317"),
    318: Alias("Zn", "0207"),
    478: Alias("C6H4(CH3)2", "0616"),
    501: Alias("o-xylene", None),
    560: Alias("HCl", "0316"),
    614: Alias("PM2.5", None),
}


def resolve_code(written: str) -> str:
    """The catalogue's code. A bare number is never taken for a Bulgarian one: 312 is in both."""
    aliased = re.fullmatch(rf"{BULGARIAN_SCHEME} ?: ?(.*)", written.strip(), re.IGNORECASE)
    if not aliased:
        code = written.strip()
        return code.zfill(4) if code.isascii() and code.isdigit() else code
    number = int(aliased[1]) if re.fullmatch("[0-9]{1,9}", aliased[1]) else 0
    if number not in BULGARIAN_CODES:
        raise refusal("", _("{code} is not in the Bulgarian list of codes."), code=written)
    return BULGARIAN_CODES[number].code or f"{BULGARIAN_SCHEME}:{number}"


def formula_of(code: str) -> str:
    """The chemical formula for column 4, where the list has one."""
    return next(
        (
            alias.formula
            for number, alias in BULGARIAN_CODES.items()
            if code in (alias.code, f"{BULGARIAN_SCHEME}:{number}")
        ),
        "",
    )
