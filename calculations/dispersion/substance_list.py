"""What a code of the post-Soviet list says of a substance, for sites that have no catalogue.

These are the starter catalogue's entries, and like them are not confirmed against Georgia's order.
"""

import re

from calculations.dispersion.site_data import Substance

SUSPENDED_PARTICLES = "2902"
SUSPENDED_PARTICLES_TLVC = 0.5  # mg/m³

SUMMATION_GROUPS = {
    "6003": ("0303", "0333"),
    "6004": ("0303", "0333", "1325"),
    "6005": ("0303", "1325"),
    "6009": ("0301", "0330"),
    "6010": ("0301", "0330", "0337", "1071"),
    "6013": ("1071", "1401"),
    "6017": ("0110", "0143"),
    "6018": ("0110", "0330"),
    "6019": ("0110", "0203"),
    "6034": ("0184", "0330"),
    "6035": ("0333", "1325"),
    "6038": ("0330", "1071"),
    "6039": ("0330", "0342"),
    "6041": ("0322", "0330"),
    "6043": ("0330", "0333"),
}

_FUEL_OIL_ASH = "2904"
_OTHER_PARTICLES = {
    *("0110", "0123", "0133", "0143", "0146", "0164", "0184", "0203", "0207"),
    *("0328", "0344", "0703", _FUEL_OIL_ASH),
}
_DUST_SERIES = re.compile(r"(29|37)\d\d")
_CHEMICAL_SERIES = re.compile(r"0\d{2,3}")
_DUST_WORDS = re.compile(r"(?<!in)dust|пыль|მტვერ|მტვრი", re.IGNORECASE)


def is_dust(code: str, name: str = "") -> bool:
    """Whether the dust column of Art. 5.8 applies.

    Metals, soot and fuel-oil ash are particles too, but their limits are for one constituent,
    which the background of all dust does not measure.
    """
    if code == _FUEL_OIL_ASH or _CHEMICAL_SERIES.fullmatch(code):
        return False
    return bool(_DUST_SERIES.fullmatch(code) or _DUST_WORDS.search(name))


def is_particulate(substance: Substance) -> bool:
    if substance.particulate is not None:
        return substance.particulate
    return substance.code in _OTHER_PARTICLES or is_dust(substance.code, substance.name)
