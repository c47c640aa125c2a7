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
FRACTION = _("fraction")
KELVIN = "K"
MINUTES = _("min")
MW = _("MW")
HPA = _("hPa")
PPM = "ppm"
M3 = _("m³")
M3_H = _("m³/h")
M3_KG = _("m³/kg")
NM3_S = _("Nm³/s")
NM3_H = _("Nm³/h")
NM3_MIN = _("Nm³/min")
MG_NM3 = _("mg/Nm³")
MG_L = _("mg/L")
KG = _("kg")
KG_H = _("kg/h")
KG_T = _("kg/t")
KG_L = _("kg/L")
KG_KG = _("kg/kg")
KG_YEAR = _("kg/year")
KJ_KG = _("kJ/kg")
KCAL_KG = _("kcal/kg")
LITRES = _("L")
T_H = _("t/h")
T_DAY = _("t/day")
DAYS_YEAR = _("days/year")
LB = _("lb")
GAL = _("gal")
LB_GAL = _("lb/gal")
