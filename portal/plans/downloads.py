"""A plan's files, as pages and API both serve them."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from calculations.messages import InputError
from portal.accounts.models import User
from portal.plans import access
from portal.plans.checks.completeness import unfinished_row
from portal.plans.draft import Draft
from portal.plans.exchange import export_plan
from portal.plans.models import Plan
from portal.plans.source_import import source_rows
from portal.tables.writing import write_workbook
from portal.web.pages import XLSX, download

JSON = "application/json"


def _require_whole(plan: Plan) -> None:
    """A file would lack those rows, and nothing in it would say so."""
    if problems := list(unfinished_row(Draft.of(plan))):
        raise InputError(problems)


def plan_file(plan: Plan) -> HttpResponse:
    _require_whole(plan)
    return download(export_plan(plan), f"{plan}.json", JSON)


def site_file(plan: Plan) -> HttpResponse:
    site = Draft.of(plan).site.model_dump_json(indent=1, exclude_none=True)
    return download(site, f"{plan}.site.json", JSON)


def sources_file(plan: Plan) -> HttpResponse:
    _require_whole(plan)
    workbook = write_workbook({_("Emission sources"): source_rows(Draft.of(plan))})
    return download(workbook, f"{plan}.xlsx", XLSX)


def picture_file(user: User, facility_id: int, sha256: str) -> HttpResponse:
    upload = get_object_or_404(access.uploads_of(user), facility=facility_id, sha256=sha256)
    name = f"drawing.{upload.media_type.removeprefix('image/')}"
    return download(upload.read(), name, upload.media_type, inline=True)
