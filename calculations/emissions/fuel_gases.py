"""Gases and vapours from burning fuel."""

from typing import Annotated, Literal

from calculations import units
from calculations.emissions.fuel import (
    FuelGS,
    FuelTYear,
    HeatingValue,
    UnburntLoss,
    burn,
    fuel_method,
)
from calculations.emissions.rates import (
    Rate,
    Trapped,
)
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working
from calculations.methods.inputs import NOT_PER_CENT, choice, fraction, per_cent, require_together
from calculations.records import about

KJ_PER_KCAL = 4.1868
_BURNER_FACTORS = {"swirl": 1.0, "straight": 0.85}


@fuel_method("fuel-sulphur", _("Sulphur oxides from fuel"), "0330", trapped=True)
def fuel_sulphur(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    sulphur_pct: Annotated[float, per_cent(_("Sulphur in the fuel"))],
    bound_fraction: Annotated[
        float, fraction(_("Share bound by fly ash in the boiler")), NOT_PER_CENT
    ] = 0,
    trapped_fraction: Trapped = 0,
) -> Rate:
    """Formula 4: SO₂ and SO₃, counted as SO₂."""
    return burn(
        work,
        fuel_g_s,
        fuel_t_year,
        "M = 0.02·Q·S·(1 − η′)·(1 − η″)",
        {"S": sulphur_pct, "η′": bound_fraction, "η″": trapped_fraction},
        0.02 * sulphur_pct * (1 - bound_fraction) * (1 - trapped_fraction),
        "4",
    )


@fuel_method("fuel-carbon-monoxide", _("Carbon monoxide from fuel"), "0337")
def fuel_carbon_monoxide(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    yield_kg_t: Annotated[float, about(_("Carbon monoxide formed"), units.KG_T, ge=0, le=1000)],
    unburnt_loss_pct: UnburntLoss = 0,
    normal_excess_air: Annotated[
        float | None, about(_("Excess air ratio by the norm"), gt=0, le=10)
    ] = None,
    actual_excess_air: Annotated[
        float | None, about(_("Excess air ratio as measured"), ge=0.1, le=10)
    ] = None,
) -> Rate:
    """Formula 5. The paper's γ = 0 for plentiful air would erase all CO, so γ stays 1."""
    regime = 1.0
    require_together(normal_excess_air=normal_excess_air, actual_excess_air=actual_excess_air)
    if normal_excess_air and actual_excess_air:
        regime = work.step(
            _("Correction for the air supply"),
            "γ = max(1, αn/α)",
            {"αn": normal_excess_air, "α": actual_excess_air},
            max(1, normal_excess_air / actual_excess_air),
            clause="5",
        )
        if actual_excess_air > normal_excess_air:
            work.note(
                _(
                    "With more air than the norm the paper sets γ to 0, which would erase all "
                    "carbon monoxide. γ is kept at 1."
                )
            )
    return burn(
        work,
        fuel_g_s,
        fuel_t_year,
        "M = 0.001·C·Q·γ·(1 − q₄/100)",
        {"C": yield_kg_t, "γ": regime, "q₄": unburnt_loss_pct},
        0.001 * yield_kg_t * regime * (1 - unburnt_loss_pct / 100),
        "5",
    )


@fuel_method("fuel-nitrogen-oxides", _("Nitrogen oxides from fuel"), "0301")
def fuel_nitrogen_oxides(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    heating_value_mj_kg: HeatingValue,
    yield_kg_t: Annotated[
        float, about(_("Nitrogen oxides formed from standard fuel, K"), units.KG_T, ge=0, le=100)
    ],
    unburnt_loss_pct: UnburntLoss = 0,
    fuel_factor: Annotated[float, about(_("Factor for the fuel's quality, β₁"), gt=0, le=5)] = 1,
    recirculation_factor: Annotated[
        float, about(_("Effect of each per cent of recirculated gas, β₂"), ge=0, le=1)
    ] = 0,
    recirculation_pct: Annotated[float, per_cent(_("Flue gas recirculated"))] = 0,
    burner: Annotated[
        Literal["swirl", "straight"],
        choice(_("Burner"), {"swirl": _("Swirl"), "straight": _("Straight-flow")}),
    ] = "swirl",
) -> Rate:
    """Formula 6: NO and NO₂, counted as NO₂. 0.143·10⁻⁶ is 10⁻³ over 7000 kcal/kg."""
    remaining = 1 - recirculation_factor * recirculation_pct
    if remaining <= 0:
        raise refusal(
            "recirculation_factor",
            _("Recirculation cannot remove all nitrogen oxides: β₂·γ must be below 1."),
        )
    kcal_kg = work.step(
        _("Lower heating value"),
        "H = 1000·H′/4.1868",
        {"H′": heating_value_mj_kg},
        1000 * heating_value_mj_kg / KJ_PER_KCAL,
        units.KCAL_KG,
    )
    corrections = fuel_factor * remaining * _BURNER_FACTORS[burner]
    return burn(
        work,
        fuel_g_s,
        fuel_t_year,
        "M = 0.143·10⁻⁶·K·Q·H·(1 − q₄/100)·β₁·(1 − β₂·γ)·β₃",
        {"K": yield_kg_t, "H": kcal_kg, "q₄": unburnt_loss_pct, "β₁": fuel_factor}
        | {"β₂": recirculation_factor, "γ": recirculation_pct, "β₃": _BURNER_FACTORS[burner]},
        0.143e-6 * yield_kg_t * kcal_kg * (1 - unburnt_loss_pct / 100) * corrections,
        "6",
    )


@fuel_method("fuel-hydrocarbons", _("Hydrocarbons from coal"), "2754")
def fuel_hydrocarbons(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    hydrocarbons_pct: Annotated[float, per_cent(_("Hydrocarbons given off by the fuel"))] = 0.09,
) -> Rate:
    """Formula 11 gives kilograms from tonnes, hence the 1000."""
    values = {"P": hydrocarbons_pct}
    per_unit = 10 * hydrocarbons_pct / 1000
    return burn(work, fuel_g_s, fuel_t_year, "M = 10·Q·P/1000", values, per_unit, "11")


@fuel_method("fuel-benzopyrene", _("Benzo[a]pyrene from fuel oil"), "0703")
def fuel_benzopyrene(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    gas_m3_kg: Annotated[float, about(_("Flue gas"), units.M3_KG, gt=0, le=200)],
) -> Rate:
    """Formula 12, with the paper's upper concentration of 10⁻⁹ kg/m³."""
    values = {"Vg": gas_m3_kg}
    return burn(work, fuel_g_s, fuel_t_year, "M = 10⁻⁹·Vg·Q", values, 1e-9 * gas_m3_kg, "12")


@fuel_method("fuel-factor", _("Any substance from fuel, by an emission factor"), None)
def fuel_by_factor(
    work: Working,
    *,
    fuel_g_s: FuelGS,
    fuel_t_year: FuelTYear,
    factor_kg_t: Annotated[float, about(_("Emission factor"), units.KG_T, ge=0, le=4000)],
) -> Rate:
    """Formula 13, with the factor in the kg/t that handbooks print."""
    values = {"My": factor_kg_t}
    return burn(work, fuel_g_s, fuel_t_year, "M = Q·My/1000", values, factor_kg_t / 1000, "13")
