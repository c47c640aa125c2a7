from portal.celery import BULK, app, every
from portal.core.jobs import SWEEP_SECONDS
from portal.documents import previews
from portal.documents.models import Document, Preview
from portal.documents.revisions import bring_up_to_date


@app.task
def prepare_document(document_id: int) -> None:
    with Document.leased(document_id) as document:
        if document is not None:
            bring_up_to_date(document)


@app.task
def prepare_preview(preview_id: int) -> None:
    with Preview.leased(preview_id) as preview:
        if preview is not None:
            previews.render(preview)


@every(SWEEP_SECONDS)
def resume_documents() -> None:
    Document.nudge_lapsed(BULK)
    Preview.nudge_lapsed(BULK)


@every(3600)
def discard_old_previews() -> None:
    previews.discard_old()
