"""Rates that may be understated: as fume, for one piece of several, or for the fuel burnt."""

from collections.abc import Iterator
from dataclasses import dataclass

from calculations.dispersion.doubt import AddedRate, Caution
from calculations.dispersion.substance_list import SUSPENDED_PARTICLES, is_dust
from calculations.messages import Message, Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.cautions import replacing, scaling
from portal.plans.checks.finding import Severity, at, check, doubted
from portal.plans.content.enterprise import Fuel
from portal.plans.derived import Derived
from portal.plans.inventory import T_PER_G_S_HOUR, Stream, settling_coefficient
from portal.plans.siting import flow_m3s, outlet_area_m2

SULPHUR_DIOXIDE, NITROGEN_DIOXIDE = "0330", "0301"
# Where the plan gives none, in per cent. These and the yields are the project's low estimates.
_USUAL_SULPHUR = {"coal": 1.0, "coke": 0.5, "fuel_oil": 1.0}
_USUAL_ASH = {"coal": 15.0, "coke": 10.0, "wood": 0.6}
_FLY_ASH, _NO2_KG_T = 0.2, 2.0


@check("fine-dust", Severity.WARNING)
def fine_dust(draft: Derived) -> Iterator[Problem]:
    for stream in draft.inventory.streams:
        entry = draft.catalogue.substances.get(stream.code)
        if entry and is_dust(entry.code, entry.name) and stream.settling == 1:
            settling = settling_coefficient(stream.efficiency_pct, coarse=True)
            yield doubted(
                f"{draft.rate_place(stream)}.fine",
                _(
                    "Release source {number}, {code}: dust is taken as a fine aerosol, which suits "
                    "fume and soot. For dust Art. 6.1 gives F = {settling:g}."
                ),
                replacing((stream, stream.model_copy(update={"settling": settling}))),
                number=stream.release.number,
                code=stream.code,
                settling=settling,
            )


@check("zero-rate", Severity.WARNING)
def zero_rate(draft: Derived) -> Iterator[Problem]:
    for stream in draft.inventory.streams:
        if not stream.released_g_s:
            yield at(
                draft.rate_place(stream),
                _("Release source {number}, {code}: the rate is 0, so its limit will be 0."),
                number=stream.release.number,
                code=stream.code,
            )


@check("pieces", Severity.WARNING)
def pieces(draft: Derived) -> Iterator[Problem]:
    for stream in draft.inventory.streams:
        count, inputs = stream.release.count, stream.outcome.inputs if stream.outcome else {}
        is_borne_out = "fuel_t_year" in inputs or any(d.outlet_g_m3 for d in stream.devices)
        counted = inputs.get("count", count if is_borne_out else 1)
        if stream.released_g_s and counted < count:
            yield doubted(
                draft.rate_place(stream),
                _(
                    "Release source {number}, {code}: {g_s:.4g} g/s is taken for all {count} "
                    "pieces together. If it is for {counted}, they give {expected:.4g} g/s."
                ),
                scaling(count / counted, stream),
                number=stream.release.number,
                code=stream.code,
                g_s=stream.released_g_s,
                count=count,
                counted=counted,
                expected=stream.released_g_s * count / counted,
            )


@check("like-stacks", Severity.WARNING)
def like_stacks(draft: Derived) -> Iterator[Problem]:
    for row, source in enumerate(draft.content.layout.sources):
        streams, place = draft.streams_at.get(source.number, []), f"layout.sources[{row}]"
        if source.count == 1 or not streams:
            continue
        if sum({s.release.number: s.release.count for s in streams}.values()) < source.count:
            yield doubted(
                f"{place}.count",
                _(
                    "Source {id} has {count} stacks, and fewer pieces that feed them. Its rates "
                    "are taken for all the stacks together. Are they those of one?"
                ),
                scaling(source.count, *streams),
                id=source.number,
                count=source.count,
            )
        if source.speed_ms is None and source.flow_m3s and (area_m2 := outlet_area_m2(source)):
            speed_ms = source.flow_m3s / area_m2 / source.count
            yield doubted(
                f"{place}.flow_m3s",
                _(
                    "Source {id}: the flow is taken for each of its {count} stacks. "
                    "If it is their total, the speed is {speed:.3g} m/s."
                ),
                Caution(sources={source.number: {"speed_ms": speed_ms}}),
                id=source.number,
                count=source.count,
                speed=speed_ms,
            )


@dataclass(frozen=True)
class _Product:
    """What burning gives off, before any device. A plan may state as little as `least` of it."""

    code: str
    name: str
    least: float
    settling: float = 1

    def t_year(self, fuel: Fuel) -> float:
        if self.code == SULPHUR_DIOXIDE:  # a tonne of sulphur burns to two of its dioxide
            return 2 * fuel.t_year * _content(fuel.sulphur_pct, _USUAL_SULPHUR.get(fuel.kind)) / 100
        if self.code == NITROGEN_DIOXIDE:
            return fuel.t_year * _NO2_KG_T / 1000
        if fuel.kind not in _USUAL_ASH and (fuel.ash_pct or 0) < 1:
            return 0
        return fuel.t_year * _FLY_ASH * _content(fuel.ash_pct, _USUAL_ASH.get(fuel.kind)) / 100


_PRODUCTS = (
    _Product(SULPHUR_DIOXIDE, _("sulphur dioxide"), least=0.4),
    _Product(NITROGEN_DIOXIDE, _("nitrogen dioxide"), least=0.15),
    _Product(SUSPENDED_PARTICLES, _("ash and dust"), least=0.15, settling=3),
)


def _content(stated_pct: float | None, usual_pct: float | None) -> float:
    """A content far below the usual one is likelier a fraction or a blank than the truth."""
    if usual_pct and (stated_pct or 0) < usual_pct / 20:
        return usual_pct
    return stated_pct or 0


@check("fuel-without-emission", Severity.WARNING)
def fuel_without_emission(draft: Derived) -> Iterator[Problem]:
    fuels, streams = draft.content.enterprise.fuels, draft.inventory.streams
    for product in _PRODUCTS if streams else ():
        expected = sum(map(product.t_year, fuels))
        stated = sum(s.released_t for s in streams if _counts_as(product, s, draft))
        if expected < 0.05 or stated >= product.least * expected:
            continue
        row, fuel = max(enumerate(fuels), key=lambda pair: product.t_year(pair[1]))
        yield doubted(
            f"enterprise.fuels[{row}].amount",
            _(
                "Burning {fuel} gives about {expected:.4g} t of {substance} ({code}) a year, "
                "but the plan releases {stated:.4g} t."
            ),
            _added_to_the_flue(draft, product, expected - stated),
            fuel=", ".join(each.name for each in fuels if product.t_year(each)) or fuel.name,
            expected=expected,
            substance=Message(product.name),
            code=product.code,
            stated=stated,
        )


def _counts_as(product: _Product, stream: Stream, draft: Derived) -> bool:
    entry = draft.catalogue.substances.get(stream.code)
    return (
        bool(entry and entry.particulate) if product.settling > 1 else stream.code == product.code
    )


def _added_to_the_flue(draft: Derived, product: _Product, t_year: float) -> Caution | None:
    """The flue is taken to be the source that carries off the most heat."""
    entry = draft.catalogue.entry(product.code)
    fed = [source for number, source in draft.sources.items() if number in draft.streams_at]
    if entry is None or not fed:
        return None
    flue = max(fed, key=lambda each: flow_m3s(each) * max((each.temperature_c or 0) - 40, 0.01))
    hours = max(stream.release.hours_year or 8760 for stream in draft.streams_at[flue.number])
    g_s = t_year / hours / T_PER_G_S_HOUR
    return Caution(
        substances=(entry.for_a_site,),
        rates=(AddedRate(source=flue.number, code=entry.code, g_s=g_s, settling=product.settling),),
    )
