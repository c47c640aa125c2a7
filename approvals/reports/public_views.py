"""The register's page of what was emitted."""

from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from approvals.reports import public
from approvals.reports.account import ALARMS, DOUBTS, Verdict
from approvals.reports.chart import bars
from approvals.reports.deadlines import EARLIEST_YEAR, last_ended_year
from approvals.reports.models import Emission, MunicipalTotal, Report, State
from approvals.workflow.models import Submission
from portal.catalogue.models import Municipality, Substance
from portal.core.figures import figure
from portal.plans.mapping import tile_setup
from portal.tables.writing import Value, write_csv
from portal.web.forms import render_form
from portal.web.pages import download, page_of

_MOST_YEARS, _MOST_MARKS = 15, 300


class ChoiceForm(forms.Form):
    year = forms.IntegerField(
        label=gettext_lazy("Year"),
        required=False,
        min_value=EARLIEST_YEAR,
        max_value=9000,
        widget=forms.Select,
    )
    code = forms.CharField(
        label=gettext_lazy("Substance"), required=False, max_length=50, widget=forms.Select
    )
    municipality = forms.ModelChoiceField(
        Municipality.objects.all(),
        label=gettext_lazy("Municipality"),
        required=False,
        empty_label=gettext_lazy("All of Georgia"),
    )
    facility = forms.IntegerField(required=False, widget=forms.HiddenInput)


class Choice:
    """A place, a year and a substance: by default the latest year, and its heaviest substance."""

    def __init__(
        self,
        year: int | None = None,
        code: str = "",
        municipality: Municipality | None = None,
        facility: int | None = None,
    ) -> None:
        self.municipality, self.facility = None if facility else municipality, facility
        self.years = [each.key for each in self.summed("year")] if facility else _years()
        self.year = year or max(self.years, default=last_ended_year())
        self.substances = sorted(self.summed("code", year=self.year), key=lambda e: -e.t_year)
        self.code = code or next((each.key for each in self.substances), "")

    @property
    def place(self) -> dict[str, int]:
        if self.facility:
            return {"facility": self.facility}
        return {"municipality": self.municipality.pk} if self.municipality else {}

    def rows(self, **where: Any) -> QuerySet[Emission]:
        if self.facility:
            return public.emissions().filter(report__facility__pk=self.facility, **where)
        return public.emissions().filter(**self.place, **where)

    def summed(self, by: str, **where: Any) -> list[public.Sums]:
        if self.facility:
            return public.summed_over(self.rows(**where), by)
        return public.summed(by, **self.place, **where)

    @cached_property
    def _names(self) -> dict[str, Substance]:
        return Substance.objects.in_bulk()

    def name_of(self, code: str) -> str:
        return self._names[code].local_name if code in self._names else code

    def address(self, **place: int) -> str:
        query = {"year": self.year, "code": self.code, **place}
        return f"{reverse('emissions')}?{urlencode(query)}"


def _years() -> list[int]:
    return list(MunicipalTotal.objects.values_list("year", flat=True).order_by("year").distinct())


@login_not_required
def emissions_page(request: HttpRequest) -> HttpResponse:
    form = ChoiceForm(request.GET)
    choice = Choice(**form.cleaned_data) if form.is_valid() else Choice()
    if "export" in request.GET and form.is_valid():
        return download(write_csv(_table(choice)), f"emissions-{choice.year}.csv", "text/csv")
    context = {
        "choice": choice,
        "substance": choice.name_of(choice.code),
        "by_year": bars(choice.summed("year", code=choice.code)[-_MOST_YEARS:]),
        "by_substance": [(choice.name_of(each.key), each) for each in choice.substances],
        "query": urlencode({"year": choice.year, **choice.place}),
    }
    if choice.facility:
        context |= _of_facility(choice.facility, choice.year)
    else:
        context |= _facilities(request, choice) if choice.municipality else _municipalities(choice)
    _offer(form, choice)
    return render_form(request, "reports/emissions.html", form, **context)


def _offer(form: ChoiceForm, choice: Choice) -> None:
    codes = dict.fromkeys([*(each.key for each in choice.substances), choice.code])
    form.data = {**form.data.dict(), "year": choice.year, "code": choice.code}  # type: ignore[attr-defined]
    years = sorted({*choice.years, choice.year}, reverse=True)
    form.fields["year"].widget.choices = [(str(year), str(year)) for year in years]
    form.fields["code"].widget.choices = [(code, choice.name_of(code)) for code in codes]
    if choice.facility:
        del form.fields["municipality"]


def _of_facility(facility_id: int, year: int) -> dict[str, Any]:
    approved = Report.objects.filter(facility__pk=facility_id, state=State.APPROVED)
    report = approved.filter(year=year).first()
    plans = Submission.objects.ever_approved().filter(facility__pk=facility_id)
    return {
        "latest": get_object_or_404(approved.select_related("municipality")[:1]),
        "report": report,
        "is_outdated": report and report.is_outdated,
        "plan": plans.order_by("valid_from").last(),
    }


def _municipalities(choice: Choice) -> dict[str, Any]:
    towns = Municipality.objects.in_bulk()
    rows = choice.summed("municipality", year=choice.year, code=choice.code)
    places, marks = [], []
    for each in sorted(rows, key=lambda each: -each.t_year):
        town, address = towns[each.key], choice.address(municipality=each.key)
        places.append((str(town), address, each))
        marks.append(_mark(*places[-1], town.latitude, town.longitude))
    return {"places": places, "map": {"tiles": tile_setup(), "marks": marks}}


def _facilities(request: HttpRequest, choice: Choice) -> dict[str, Any]:
    rows = choice.rows(year=choice.year, code=choice.code).order_by("-t_year", "pk")

    def place(row: Emission) -> tuple[str, str, public.Sums]:
        counts = (1, row.verdict in ALARMS, row.verdict in DOUBTS)
        sums = public.Sums(row.pk, row.t_year, row.limit_t_year, *counts)
        return row.report.name, choice.address(facility=row.report.facility_id), sums

    marks = [
        _mark(*place(row), row.report.latitude, row.report.longitude)
        for row in rows.exclude(report__latitude=None)[:_MOST_MARKS]
    ]
    page = page_of(request, rows)
    setup = {"tiles": tile_setup(), "marks": marks, "is_local": True}
    return {"page": page, "places": [place(row) for row in page], "map": setup}


def _mark(name: str, address: str, sums: public.Sums, *at: float | None) -> dict[str, Any]:
    text = _("{name}: {emitted} t emitted, {permitted} t permitted").format(
        name=name, emitted=figure(sums.t_year), permitted=figure(sums.limit_t_year or 0)
    )
    if sums.unjudged:
        text += f". {_('Cannot be judged')}: {sums.unjudged} / {sums.facilities}"
    return {
        "at": at,
        "text": text,
        "address": address,
        "emitted": sums.t_year,
        "permitted": sums.limit_t_year or 0,
        "exceeds": bool(sums.exceeding),
    }


def _table(choice: Choice) -> list[list[Value]]:
    header: list[Value] = [_("Year"), _("Facility"), _("Municipality"), _("Code"), _("Substance")]
    header += [f"{label}, {_('t/year')}" for label in (_("Emitted"), _("Permitted"))]
    towns = {each.pk: str(each) for each in Municipality.objects.all()}
    results = {value: str(label) for value, label in Verdict.choices}
    rows = choice.rows(year=choice.year).values_list(
        "report__name", "municipality", "code", "t_year", "limit_t_year", "verdict"
    )
    return [[*header, _("Result")]] + [
        [
            choice.year,
            name,
            towns[town],
            code,
            choice.name_of(code),
            t_year,
            limit,
            results[verdict],
        ]
        for name, town, code, t_year, limit, verdict in rows.iterator()
    ]
