"""Single figures that are unlikely in Georgia or for a stack, and what was probably meant.

Plans and site files are held to the same rules. The ranges are wide, so that an honest figure
passes, and are the project's own estimates, not limits of the law.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from calculations.dispersion.pollutants import background_by_population
from calculations.messages import Message, message
from calculations.messages import gettext_noop as _

LAWFUL_STRATIFICATION = 200  # Art. 6.1
WIND_RANGE_MS, CAUTIOUS_WIND_MS = (4, 25), 9.0
HOTTEST_RANGE_C, CAUTIOUS_HOTTEST_C = (18, 38), 30.5
FEWEST_PEOPLE = 250
FASTEST_EXIT_MS = 50
ZERO_CELSIUS_K = 273.15


@dataclass(frozen=True)
class Suspicion:
    field: str
    cause: Message
    cautious: float | None  # None where the likely value could only lower the share


def about_climate(hottest_c: float | None, wind_5pct_ms: float | None) -> Iterator[Suspicion]:
    low, high = HOTTEST_RANGE_C
    if hottest_c is not None and not low <= hottest_c <= high:
        meant = 10 * hottest_c if low <= 10 * hottest_c <= high else CAUTIOUS_HOTTEST_C
        text = _(
            "A hottest month of {value:g} °C is unlikely in Georgia, where its mean maximum is "
            "from {low} to {high} °C. Is it about {meant:g} °C?"
        )
        cause = message(text, value=hottest_c, low=low, high=high, meant=meant)
        yield Suspicion("air_temperature_c", cause, meant if meant > hottest_c else None)
    low, high = WIND_RANGE_MS
    if wind_5pct_ms is not None and not low <= wind_5pct_ms <= high:
        text = _(
            "A 5 per cent wind of {value:g} m/s is unlikely in Georgia, where it is from {low} to "
            "{high} m/s, and often about {meant:g}. It is not the mean wind."
        )
        cause = message(text, value=wind_5pct_ms, low=low, high=high, meant=CAUTIOUS_WIND_MS)
        yield Suspicion("wind_5pct_ms", cause, CAUTIOUS_WIND_MS if wind_5pct_ms < low else None)


def about_population(
    population: float | None, fewest: float = FEWEST_PEOPLE
) -> Iterator[Suspicion]:
    if population and population < fewest:
        text = _("Is {value} in thousands? That would be {meant} people.")
        meant = round(1000 * population)
        yield Suspicion("population", message(text, value=f"{population:g}", meant=meant), meant)


def about_background(code: str, mg_m3: float, population: float | None) -> Iterator[Suspicion]:
    tabled = None if population is None else background_by_population(code, population)
    if tabled and mg_m3 < tabled / 2:
        text = _(
            "{code}: a background of {value:g} mg/m³ is far below the {tabled:g} mg/m³ that "
            "Art. 5.8 gives for this population."
        )
        yield Suspicion("background", message(text, code=code, value=mg_m3, tabled=tabled), tabled)


def about_outlet(source: Mapping[str, Any]) -> Iterator[Suspicion]:
    """For a source with the site format's keys. Each of these figures would thin its plume."""
    for field, rule in (
        ("diameter_m", _diameter),
        ("height_m", _height),
        ("speed_ms", _speed),
        ("temperature_c", _temperature),
    ):
        if (value := source.get(field)) and (found := rule(value, source)):
            text, meant = found
            yield Suspicion(field, message(text, id=source["id"], value=value, meant=meant), meant)


def _diameter(value: float, source: Mapping[str, Any]) -> tuple[str, float] | None:
    if value >= 100:
        text = _(
            "Source {id}: a diameter of {value:g} m is unusual. {value:g} mm would be {meant:g} m."
        )
        return text, value / 1000
    if value > 15:
        text = _(
            "Source {id}: a diameter of {value:g} m is unusual. {value:g} cm would be {meant:g} m."
        )
        return text, value / 100
    if value > max(2, source["height_m"] / 3):
        text = _(
            "Source {id}: a diameter of {value:g} m is wide for its height. Is it {meant:g} m?"
        )
        return text, value / 10
    return None


def _height(value: float, source: Mapping[str, Any]) -> tuple[str, float] | None:
    if value > 330:
        text = _(
            "Source {id}: a height of {value:g} m is unusual. {value:g} cm would be {meant:g} m."
        )
        return text, value / 100
    across_m = source.get("diameter_m") or source.get("outlet_length_m")
    if across_m and value > max(50, 120 * across_m):
        text = _(
            "Source {id}: a height of {value:g} m is tall for so thin a stack. Is it {meant:g} m?"
        )
        return text, value / 10
    if value > 30 and not (across_m or source.get("flow_m3s")):
        text = _(
            "Source {id}: a height of {value:g} m is high for a fugitive source. Is it {meant:g} m?"
        )
        return text, value / 10
    return None


def _speed(value: float, source: Mapping[str, Any]) -> tuple[str, float] | None:
    if value > 80:
        text = _(
            "Source {id}: {value:g} m/s is unusual. {value:g} m a minute would be {meant:.3g} m/s."
        )
        return text, value / 60
    if value > FASTEST_EXIT_MS:
        text = _("Source {id}: {value:g} m/s is unusual. Is it {meant:g} m/s?")
        return text, value / 10
    return None


def _temperature(value: float, source: Mapping[str, Any]) -> tuple[str, float] | None:
    """A furnace's round 300 or 350 °C passes. A round temperature in kelvins ends in 3 or 8."""
    if value < 283 or (value < 400 and value % 5 == 0):
        return None
    text = _("Source {id}: is {value:g} in kelvins? That would be {meant:.4g} °C.")
    return text, round(value - (273 if value % 1 == 0 else ZERO_CELSIUS_K), 2)
