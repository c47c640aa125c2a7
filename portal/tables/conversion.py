"""From the unit that a table states to the one that a field is kept in."""

from functools import cache
from typing import Any

from calculations import units
from portal.tables.unit_spellings import Unit

DEGREES = "°"

# The kind of each unit that a field is kept in, and the units that a person may choose instead.
KINDS = {
    units.M: "length",
    units.M_S: "length/time",
    units.M3_S: "volume/time",
    units.CELSIUS: "temperature",
    units.G_S: "mass/time",
    units.T_YEAR: "mass/year",
    DEGREES: "angle",
}
USUAL_UNITS = (
    *("m", "mm", "cm", "km", "ft", "in", "m/s", "km/h", "ft/s", "ft/min"),
    *("m³/s", "m³/min", "m³/h", "ft³/min", "°C", "K", "°F"),
    *("g/s", "mg/s", "g/h", "kg/h", "lb/h", "t/year", "kg/year", DEGREES),
)


def fits(unit: Unit, target: str) -> bool:
    return unit.kind == KINDS.get(target)


def converted(value: float, unit: Unit, target: str) -> float:
    """To 12 digits, so that 363.15 K is 90 °C and not a hair less."""
    if unit.symbol == target:
        return value
    factor, offset = _line(unit.symbol, target)
    result = value * factor + offset
    return round(result, 9) if offset else float(f"{result:.12g}")


def formula(unit: Unit, target: str) -> str:
    """`× 0.3048`, or `− 273.15`."""
    factor, offset = _line(unit.symbol, target)
    steps = [f"× {factor:.6g}"] if f"{factor:.6g}" != "1" else []
    return " ".join(steps + ([f"− {-offset:.6g}"] if offset else [])) or "× 1"


@cache
def _line(symbol: str, target: str) -> tuple[float, float]:
    multiple, _space, name = symbol.rpartition(" ")
    zero, one = (
        _registry().Quantity(value, name).to(target).magnitude
        for value in (0, float(multiple or 1))
    )
    return one - zero, zero


@cache
def _registry() -> Any:
    """Loading Pint takes half a second, which a table in our own units does not pay."""
    from pint import UnitRegistry

    return UnitRegistry()
