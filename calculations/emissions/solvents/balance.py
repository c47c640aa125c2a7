"""Solvent emitted for each litre of solids, litre of material less water, or kilogram processed."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Literal

from calculations import units
from calculations.emissions.solvents.devices import REDUCTION, destroyed_fraction
from calculations.emissions.solvents.records import VOC_PROCEDURE, GasStream, SolventEntry
from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods import Working, method
from calculations.methods.inputs import choice
from calculations.records import Record, about

KG_PER_LB = 0.45359237
L_PER_GAL = 3.785411784
LB_GAL_PER_KG_L = L_PER_GAL / KG_PER_LB  # 8.345, where the procedure prints 1.717
DENSITY_RANGE_KG_L = (0.4, 4)
_ROUNDING = 1 + 1e-9

Basis = Literal["solids", "less_water", "mass"]
DeviceKind = Literal["none", "destroying", "recovering"]

BASES = {
    "solids": _("Volume of solids applied"),
    "less_water": _("Volume of material less water"),
    "mass": _("Mass processed"),
}
DEVICES = {"none": _("None"), "destroying": _("Destroying"), "recovering": _("Recovering")}
UNIT_SYSTEMS = {"metric": _("Litres and kilograms"), "us": _("US gallons and pounds")}
_CLAUSES = {"solids": "3(c)", "less_water": "3(d)", "mass": "3(e)"}
_NEEDED = {
    "solids": ("solids_fraction", "transfer_fraction"),
    "less_water": (),
    "mass": ("processed_mass",),
}
_USED, _CONTENT = _("Solvent used"), _("Solvent for a unit of the basis, before any device")
_EMISSION, _PASSES = _("Emission for a unit of the basis"), _("Within the limit")


class Period(Record):
    """`content` and `emission` are in the unit of the whole balance."""

    first_day: Annotated[date | None, about(_("From"))]
    used_kg: Annotated[float, about(_USED, units.KG)]
    emitted_kg: Annotated[float, about(_("Emitted"), units.KG)]
    content: Annotated[float, about(_CONTENT)]
    reduction: Annotated[float, about(REDUCTION, units.FRACTION)]
    emission: Annotated[float, about(_EMISSION)]
    passes: Annotated[bool | None, about(_PASSES)]


class SolventBalance(Record):
    emission: Annotated[float, about(_("Emission for a unit of the basis, in the worst period"))]
    unit: Annotated[str, about(_("Unit"))]
    emitted_kg: Annotated[float, about(_("Emitted"), units.KG)]
    passes: Annotated[bool | None, about(_PASSES)]
    periods: Annotated[tuple[Period, ...], about(_("Averaging periods"))]


@method("solvent-balance", _("Solvent balance against a limit"), VOC_PROCEDURE)
def solvent_balance(
    work: Working,
    *,
    basis: Annotated[Basis, choice(_("Basis"), BASES)],
    unit_system: Annotated[Literal["metric", "us"], choice(_("Units"), UNIT_SYSTEMS)] = "metric",
    entries: Annotated[
        tuple[SolventEntry, ...], about(_("Daily records"), min_length=1, max_length=20_000)
    ],
    period_days: Annotated[int, about(_("Days in an averaging period"), ge=1, le=366)] = 1,
    device: Annotated[DeviceKind, choice(_("Device"), DEVICES)] = "none",
    streams: Annotated[tuple[GasStream, ...], about(_("Gas streams"), max_length=100)] = (),
    limit: Annotated[
        float | None,
        about(
            _("Limit"), hint=_("In kg/L or lb/gal; in kg/kg on the basis of mass."), ge=0, le=1e3
        ),
    ] = None,
) -> SolventBalance:
    """2.111.3. Each averaging period is a test of its own, so one failure fails the whole."""
    is_us = unit_system == "us"
    metric = [in_metric(entry, index, is_us) for index, entry in enumerate(entries)]
    _check_entries(work, metric, basis, device)
    if streams and device != "destroying":
        raise refusal("streams", _("Only a destroying device is judged by its gas streams."))
    destroyed = destroyed_fraction(work, streams) if device == "destroying" else 0.0
    in_pounds = is_us and basis != "mass"
    periods = tuple(
        _Averaging(work, first_day, own, basis).balance(device, destroyed, in_pounds, limit)
        for first_day, own in _by_period(metric, period_days).items()
    )
    return SolventBalance(
        emission=max(period.emission for period in periods),
        unit=units.LB_GAL if in_pounds else units.KG_KG if basis == "mass" else units.KG_L,
        emitted_kg=sum(period.emitted_kg for period in periods),
        passes=None if limit is None else all(period.passes for period in periods),
        periods=periods,
    )


def in_metric(entry: SolventEntry, index: int, is_us: bool) -> SolventEntry:
    litres, kilograms = (L_PER_GAL, KG_PER_LB) if is_us else (1, 1)
    low, high = (density * litres / kilograms for density in DENSITY_RANGE_KG_L)
    if not low <= entry.density <= high:
        raise refusal(
            f"entries[{index}].density",
            _("In these units a density lies between {low:.3g} and {high:.3g}, but is {given:g}."),
            low=low,
            high=high,
            given=entry.density,
        )
    return entry.model_copy(
        update={
            "volume": entry.volume * litres,
            "density": entry.density * kilograms / litres,
            "processed_mass": entry.processed_mass and entry.processed_mass * kilograms,
            "retained_mass": entry.retained_mass * kilograms,
        }
    )


def _check_entries(
    work: Working, entries: list[SolventEntry], basis: Basis, device: DeviceKind
) -> None:
    is_dated = any(entry.day for entry in entries)
    for index, entry in enumerate(entries):
        needed = ("day",) if is_dated else ()
        for name in (*needed, *(_NEEDED[basis] if entry.role == "material" else ())):
            if getattr(entry, name) is None:
                raise refusal(f"entries[{index}].{name}", _("This is required."))
        if entry.role == "recovered" and device != "recovering":
            raise refusal(
                f"entries[{index}].role", _("Recovered solvent needs a recovering device.")
            )
        if entry.voc_fraction not in (None, entry.solvent_fraction):
            work.note(_("Where analysis and the maker's data differ, the analysis is used."))
        if entry.retained_mass and basis != "mass":
            work.note(_("Solvent retained in the product counts only on the basis of mass."))
        if entry.role == "thinner" and basis == "mass":
            work.note(_("The procedure leaves thinner out on this basis. It is counted here."))


def _by_period(entries: list[SolventEntry], days: int) -> dict[date | None, list[SolventEntry]]:
    start = min((entry.day for entry in entries if entry.day), default=None)
    if start is None:
        return {None: entries}
    periods: dict[date | None, list[SolventEntry]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.day or start):
        elapsed = ((entry.day or start) - start).days
        periods[start + timedelta(elapsed - elapsed % days)].append(entry)
    return periods


@dataclass
class _Averaging:
    """One averaging period, in litres and kilograms."""

    work: Working
    first_day: date | None
    entries: list[SolventEntry]
    basis: Basis

    def balance(
        self, device: DeviceKind, destroyed: float, in_pounds: bool, limit: float | None
    ) -> Period:
        own, added = self._solvent_kg("material"), self._solvent_kg("thinner")
        parts = {"ΣLc·Dc·Wo": own, "ΣLd·Dd": added}
        used = self._step(_USED, "M = ΣLc·Dc·Wo + ΣLd·Dd", parts, own + added, units.KG)
        retained = sum(entry.retained_mass for entry in self.entries if self.basis == "mass")
        recovered = self._solvent_kg("recovered")
        if recovered + retained > used * _ROUNDING:
            raise refusal(
                f"entries {self.first_day or ''}".strip(),
                _("More solvent is recovered or retained ({kept:g} kg) than used ({used:g} kg)."),
                kept=recovered + retained,
                used=used,
            )
        reduction = destroyed
        if device == "recovering" and used:
            values = {"Lr·Dr": recovered, "M": used}
            reduction = self._step(REDUCTION, "R = Lr·Dr/M", values, min(1, recovered / used), "")
        unit = units.KG_KG if self.basis == "mass" else units.KG_L
        given_off = max(0, used - retained)
        size = self._size_of_basis()
        values = {"M": used, "Mret": retained, "B": size}
        content = self._step(_CONTENT, "G = (M − Mret)/B", values, given_off / size, unit)
        if in_pounds:
            unit, values = units.LB_GAL, {"G′": content}
            content = self._step(_CONTENT, "G = 8.345·G′", values, content * LB_GAL_PER_KG_L, unit)
        values = {"G": content, "R": reduction}
        emission = self._step(_EMISSION, "N = G·(1 − R)", values, content * (1 - reduction), unit)
        return Period(
            first_day=self.first_day,
            used_kg=used,
            emitted_kg=given_off * (1 - reduction),
            content=content,
            reduction=reduction,
            emission=emission,
            passes=None if limit is None else emission <= limit * _ROUNDING,
        )

    def _solvent_kg(self, role: str) -> float:
        own = (entry for entry in self.entries if entry.role == role)
        return sum(entry.volume * entry.density * entry.solvent_fraction for entry in own)

    def _size_of_basis(self) -> float:
        materials = [entry for entry in self.entries if entry.role == "material"]
        if self.basis == "solids":
            formula, unit = "B = Ls·T = ΣLc·Vs·Tk", units.LITRES
            shares = [
                (each.solids_fraction or 0) * (each.transfer_fraction or 0) for each in materials
            ]
            size = sum(each.volume * share for each, share in zip(materials, shares, strict=True))
        elif self.basis == "less_water":
            formula, unit = "B = ΣLc·(1 − Bw)", units.LITRES
            size = sum(each.volume * (1 - each.water_fraction) for each in materials)
        else:
            formula, unit = "B = Lm", units.KG
            size = sum(each.processed_mass or 0 for each in materials)
        if not size:
            raise refusal(
                f"entries {self.first_day or ''}".strip(),
                _("No material was applied in this period. Choose a longer averaging period."),
            )
        return self._step(BASES[self.basis], formula, {}, size, unit)

    def _step(
        self, label: str, formula: str, values: dict[str, float], result: float, unit: str
    ) -> float:
        subject = str(self.first_day or "")
        clause = _CLAUSES[self.basis]
        return self.work.step(label, formula, values, result, unit, clause, subject=subject)
