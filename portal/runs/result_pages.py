"""The pages that every result has, whoever may see it."""

import json
from collections.abc import Callable
from typing import Any, cast

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path

from calculations.dispersion.height import ABATEMENT_FIRST
from calculations.dispersion.result import WorstCase
from portal.plans.ground_wording import ground_context
from portal.runs import gis_export
from portal.runs.forms import PointForm
from portal.runs.reading import Calculated
from portal.runs.source_sheet import source_named, source_sheet
from portal.tables.ekolog_export import write_ekolog_xml
from portal.web.pages import SignedInRequest, download

GEOJSON = "application/geo+json"
KML, GEOTIFF = "application/vnd.google-earth.kml+xml", "image/tiff"
GIS_FILES = {"map.geojson": GEOJSON, "map.kml": KML, "field.tif": GEOTIFF}
XML = "application/xml"


def results_context(
    request: SignedInRequest, calculated: Calculated, point: WorstCase | None = None
) -> dict[str, Any]:
    """For `runs/results.html`. It first explains `point`, or else the place that decides."""
    return map_context(calculated, request.GET.get("code"), point)


def map_context(
    calculated: Calculated, code: str | None = None, point: WorstCase | None = None
) -> dict[str, Any]:
    chosen = calculated.line(code) if code else calculated.first_shown
    place = point or chosen.verdict.place
    start = {"code": chosen.code, "x": round(place.x), "y": round(place.y)}
    return {
        "calculated": calculated,
        "result": calculated.result,
        "chosen": chosen,
        "receptors": calculated.receptors(chosen.code),
        "maxima": [each for each in calculated.result.sources if each.code == chosen.code],
        "map": calculated.map_data(chosen.code),
        "ground": ground_context(calculated.ground),
        "point_form": PointForm(initial=start),
    }


def isolines_file(calculated: Calculated, code: str | None) -> HttpResponse:
    codes = [calculated.line(code).code] if code else [line.code for line in calculated.lines]
    content = json.dumps(calculated.geojson(codes), ensure_ascii=False)
    return download(content, f"{calculated.name}.geojson", GEOJSON)


def ekolog_file(calculated: Calculated) -> HttpResponse:
    return download(write_ekolog_xml(calculated.site), f"{calculated.name}.ekolog.xml", XML)


def gis_file(calculated: Calculated, name: str, code: str | None) -> HttpResponse:
    """`name` is a key of `GIS_FILES`. A GeoTIFF has one code, by default the worst."""
    chosen = calculated.line(code).code
    codes = [chosen] if code else [line.code for line in calculated.lines]
    content = {
        "map.geojson": lambda: gis_export.as_geojson(calculated, codes),
        "map.kml": lambda: gis_export.as_kml(calculated, codes),
        "field.tif": lambda: gis_export.as_geotiff(calculated, chosen),
    }[name]()
    return download(cast(str | bytes, content), f"{calculated.name}.{name}", GIS_FILES[name])


def result_routes(
    name: str, load: Callable[[SignedInRequest, int], Calculated]
) -> list[URLPattern]:
    """`load` decides who may see the result."""

    def point(request: SignedInRequest, pk: int) -> HttpResponse:
        calculated, form = load(request, pk), PointForm(request.GET)
        context: dict[str, Any] = {"calculated": calculated, "form": form}
        if form.is_valid():
            context["case"] = calculated.explain(**form.cleaned_data)
            context["chosen"] = calculated.line(form.cleaned_data["code"])
        # htmx shows no answer but a 200, and the complaints are part of this one.
        return render(request, "runs/point.html", context)

    def source(request: SignedInRequest, pk: int) -> HttpResponse:
        calculated, name = load(request, pk), request.GET.get("id", "")
        emissions = source_named(calculated.site, name).emissions
        fraction = {str(each.settling): each.settling for each in emissions}
        settling = fraction.get(request.GET.get("settling", ""))
        context = source_sheet(calculated.site, name, request.GET.get("code"), settling) | {
            "calculated": calculated,
            "substances": [(calculated.line(each.code), each.settling) for each in emissions],
            "abatement_first": ABATEMENT_FIRST,
        }
        return render(request, "runs/source.html", context)

    def isolines(request: SignedInRequest, pk: int) -> HttpResponse:
        return isolines_file(load(request, pk), request.GET.get("code"))

    def ekolog(request: SignedInRequest, pk: int) -> HttpResponse:
        return ekolog_file(load(request, pk))

    def for_gis(request: SignedInRequest, pk: int, file: str) -> HttpResponse:
        return gis_file(load(request, pk), file, request.GET.get("code"))

    return [
        *(path(file, for_gis, {"file": file}) for file in GIS_FILES),
        path("ekolog.xml", ekolog, name=f"{name}-ekolog"),
        path("point/", point, name=f"{name}-point"),
        path("source/", source, name=f"{name}-source"),
        path("isolines.geojson", isolines, name=f"{name}-isolines"),
    ]
