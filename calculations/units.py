"""Unit symbols, marked for translation."""

from calculations.messages import gettext_noop as _

M = _("m")
M2 = _("m²")
M_S = _("m/s")
M3_S = _("m³/s")
CELSIUS = "°C"
DEGREES = "°"
PERCENT = "%"
G_S = _("g/s")
T_YEAR = _("t/year")
G_M3 = _("g/m³")
MG_M3 = _("mg/m³")
H_DAY = _("h/day")
H_YEAR = _("h/year")
MJ_KG = _("MJ/kg")
