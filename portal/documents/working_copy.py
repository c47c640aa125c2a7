"""The working copy's files as downloads, for pages and the API alike."""

from django.http import HttpResponse
from django.utils import translation

from portal.documents.answers import PDF
from portal.documents.models import Preview
from portal.documents.plan.annexes import annex_workbook
from portal.documents.plan.dossier import Dossier
from portal.plans.draft import Draft
from portal.plans.models import Plan
from portal.plans.snapshot import snapshot_of
from portal.runs.actions import current_run
from portal.web.pages import XLSX, download


def preview_file(preview: Preview) -> HttpResponse:
    name = f"{preview.plan} ({'to sign' if preview.reference else 'preview'}).pdf"
    return download(preview.read(), name, PDF, inline=preview.reference is None)


def annex_file(plan: Plan) -> HttpResponse:
    draft = Draft.of(plan)
    run = current_run(draft)
    dossier = Dossier(snapshot_of(draft), run.result if run and run.is_done else None)
    with translation.override(draft.content.narrative.language):
        return download(annex_workbook(dossier), f"{plan} (annexes).xlsx", XLSX)
