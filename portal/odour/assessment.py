"""Each outlet of a plan, and each measured value, against the municipality's standards."""

from collections.abc import Iterator
from typing import Any

from calculations import units
from calculations.messages import InputError, Message, message, refusal
from calculations.messages import gettext_noop as _
from calculations.methods import Outcome, get_method
from calculations.odour.buildings import TALL_FROM_M, equivalent_diameter_m
from calculations.odour.substances import AIR_K
from portal.odour.grounds import Grounds
from portal.odour.measurers import Measurers, Sample
from portal.plans.content import PlanContent
from portal.plans.content.layout import EmissionSource
from portal.plans.content.odour import INDEX, AirSample, WaterSample
from portal.plans.odour.report import Assessed, Measurement, OdourReport
from portal.plans.odour.standards import Standards
from portal.plans.siting import outlet_area_m2

NO_STANDARDS = _("No authority has set odour standards for this municipality.")
UNKNOWN_SOURCE = _("The plan has no emission source {source}.")
_ZERO_C_IN_K = 273

# Each method's limit, the measured figure that is held against it, and their unit.
_RESULTS = {
    "odour-low-outlet": ("index_limit", "measured_index", ""),
    "odour-tall-outlet": ("limit_m3_min", "measured_m3_min", units.NM3_MIN),
    "odour-flow-limit": ("limit_m3_h", "measured_m3_h", units.NM3_H),
    "odour-water-limit": ("limit_mg_l", "measured_mg_l", units.MG_L),
    "odour-boundary-index": ("boundary_index", "measured_index", ""),
    "odour-boundary-substance": ("boundary_ppm", "measured_ppm", units.PPM),
}

Found = dict[str, Any]


def assess(plan: PlanContent, standards: Standards) -> OdourReport:
    assessor = _Assessor(plan, standards)
    return OdourReport(
        standards=standards, rows=tuple(assessor.rows()), notes=tuple(assessor.notes())
    )


class _Assessor:
    def __init__(self, plan: PlanContent, standards: Standards) -> None:
        self.section, self.standards = plan.odour, standards
        self.grounds, self.measurers = Grounds(plan), Measurers()
        self.sources = {each.number: each for each in self.grounds.layout.sources}

    def notes(self) -> Iterator[Message]:
        if not self.standards.are_set:
            yield message(NO_STANDARDS)
        if not self.grounds.has_boundary:
            yield message(_("The plan has no boundary, so the outline of its sources is used."))
        if self.grounds.is_placed:
            for building in self.grounds.off_site:
                yield message(_("{name} is off the site, and does not count."), name=building.name)

    def rows(self) -> Iterator[Assessed]:
        air = self.section.air
        for number, source in self.sources.items():
            own = [sample for sample in air if sample.source == number]
            has_index = any(sample.subject == INDEX for sample in own)
            if self.standards.boundary_index and not (has_index or source.is_fugitive):
                yield self._row("outlet", number, None)
            yield from (self._row("outlet", number, sample) for sample in own)
        for sample in air:
            if sample.source not in self.sources:
                yield self._row("outlet" if sample.source else "boundary", sample.source, sample)
        yield from (self._row("water", sample.name, sample) for sample in self.section.water)

    def _row(self, medium: Any, place: str, sample: Sample | None) -> Assessed:
        row = Assessed(medium=medium, place=place, subject=sample.subject if sample else INDEX)
        if sample and (objection := self.measurers.objection_to(sample)):
            return row.model_copy(update={"statement": objection})
        try:
            if isinstance(sample, WaterSample):
                found = self._in_water(sample)
            elif sample and medium == "boundary":
                found = self._at_boundary(sample)
            else:
                found = self._at_outlet(place, sample)
        except InputError as error:
            found = {"statement": error.problems[0].cause}
        return row.model_copy(update=found | {"measurement": sample and self._measurement(sample)})

    def _measurement(self, sample: Sample) -> Measurement:
        held = self.measurers.numbered(sample.credential)
        assert held is not None
        return Measurement(
            value=sample.value, day=sample.measured_on, credential=held.number, holder=held.name
        )

    def _standard(self, subject: str) -> Found:
        if subject == INDEX and self.standards.boundary_index:
            return {"boundary_index": self.standards.boundary_index}
        if ppm := self.standards.ppm_of(subject):
            return {"substance": subject, "boundary_ppm": ppm}
        raise refusal("", _("The municipality has no standard for this."))

    def _in_water(self, sample: WaterSample) -> Found:
        given = {"outflow_m3_s": sample.outflow_m3_s, "measured_mg_l": sample.value}
        return _worked("odour-water-limit", **self._standard(sample.subject), **given)

    def _at_boundary(self, sample: AirSample) -> Found:
        standard = self._standard(sample.subject)
        if sample.subject == INDEX:
            return _worked("odour-boundary-index", **standard, measured_index=sample.value)
        return _worked("odour-boundary-substance", **standard, measured_ppm=sample.value)

    def _at_outlet(self, number: str, sample: AirSample | None) -> Found:
        if (source := self.sources.get(number)) is None:
            raise refusal("", UNKNOWN_SOURCE, source=number)
        area_m2 = outlet_area_m2(source)
        if source.kind != "point" or not area_m2:
            raise refusal("", _("The formulas apply to a single outlet, and this source is none."))
        speed_ms = source.speed_ms or (source.flow_m3s or 0) / area_m2
        gas_k = AIR_K if source.temperature_c is None else _ZERO_C_IN_K + source.temperature_c
        flow_per_k = area_m2 * speed_ms / gas_k
        if sample and sample.subject != INDEX:
            return _worked(
                "odour-flow-limit",
                **self._standard(sample.subject),
                height_m=source.height_m,
                flow_m3_s=flow_per_k * AIR_K,
                speed_ms=speed_ms,
                temperature_k=gas_k,
                measured_ppm=sample.value,
            )
        given = {
            "diameter_m": equivalent_diameter_m(area_m2),
            "measured_index": sample and sample.value,
        }
        jet = {"speed_ms": speed_ms, "flow_nm3_s": flow_per_k * _ZERO_C_IN_K}
        return self._by_index(source, given, jet)

    def _by_index(self, source: EmissionSource, given: Found, jet: Found) -> Found:
        if not self.grounds.is_placed:
            raise refusal("", _("Check the facility's position and the coordinates first."))
        building = self.grounds.building_for(source)
        given = given | self._standard(INDEX)
        given |= {"height_m": source.height_m, "building_m": building.height_m if building else 0}
        named: Found = {"building": building.name if building else ""}
        tall = given | jet
        tall["boundary_distance_m"] = self.grounds.boundary_distance_m(source)
        tall["building_boundary_m"] = building.boundary_distance_m if building else None
        if source.height_m < TALL_FROM_M:
            found = _worked("odour-low-outlet", **given) | named
            if found["passes"] is False and found["height_needed_m"] is None:
                found |= _raised_past_15_m(found["outcome"], tall)
            return found
        for more in self.section.tall_outlets:
            if more.source == source.number:
                tall |= more.model_dump(exclude={"source"})
        return _worked("odour-tall-outlet", **tall) | named


def _raised_past_15_m(low: Outcome, inputs: Found) -> Found:
    """Where no low outlet would do, the other case of Art. 6-2 gives the height."""
    try:
        tall = get_method("odour-tall-outlet").run(inputs | {"height_m": TALL_FROM_M})
    except InputError:  # such as an outlet with no flow
        return {}
    height_m = TALL_FROM_M if tall.results["passes"] else tall.results["height_needed_m"]
    if height_m is None:
        return {}
    note = message(
        _("By that formula {height:g} m would meet the limit, but its plume is unconfirmed."),
        height=height_m,
    )
    outcome = low.model_copy(update={"notes": (*low.notes, note), "indicative": True})
    return {"height_needed_m": height_m, "outcome": outcome}


def _worked(name: str, **inputs: Any) -> Found:
    method = get_method(name)
    try:
        outcome = method.run(inputs)
    except InputError as error:
        problem = error.problems[0]
        if problem.place in ("", "substance"):
            raise
        label = Message(method.inputs.model_fields[problem.place].title or "")
        text = _("The formula does not apply. {field}: {cause}")
        raise refusal("", text, field=label, cause=problem.cause) from None
    figures, (limit, measured, unit) = outcome.inputs | outcome.results, _RESULTS[name]
    if figures[limit] is None:
        return {"statement": outcome.notes[-1]}
    verdict = {key: figures.get(key) for key in ("passes", "cut_pct", "height_needed_m")}
    held = {"limit": figures[limit], "measured": figures[measured], "unit": unit}
    return verdict | held | {"outcome": outcome}
