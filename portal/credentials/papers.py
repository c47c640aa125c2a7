"""An application's documents: checked by their content, and served only as downloads."""

import io
from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.http import HttpResponse
from django.utils.translation import gettext_noop

from calculations.messages import InputError, refusal
from portal.core.digests import sha256
from portal.credentials.models import Application, Paper
from portal.documents.answers import PDF
from portal.plans.pictures import decoded_picture
from portal.web.pages import download

MAX_PAPERS = 10
MAX_PAPER_BYTES = 10 * 2**20


def checked_papers(files: Sequence["File[Any]"], room: int = MAX_PAPERS) -> list[Paper]:
    """Papers that are still to be given their application and saved."""
    if not files:
        raise refusal("documents", gettext_noop("Attach at least one document."))
    if len(files) > room:
        cause = gettext_noop("An application may have at most {most} documents.")
        raise refusal("documents", cause, most=MAX_PAPERS)
    return [_paper(file) for file in files]


def keep_papers(application: Application, papers: Sequence[Paper]) -> None:
    for paper in papers:
        paper.application = application
        paper.save()


def _paper(file: "File[Any]") -> Paper:
    name = "".join(filter(str.isprintable, file.name or ""))[-190:]
    content = file.read(MAX_PAPER_BYTES + 1)
    media_type = _media_type(content) if len(content) <= MAX_PAPER_BYTES else None
    if media_type is None:
        cause = gettext_noop("{name} is not a whole PDF, PNG or JPEG file of up to 10 MB.")
        raise refusal("documents", cause, name=name)
    # The download's name must not promise another kind of file than it is.
    extension = media_type.partition("/")[2]
    name = f"{name.rpartition('.')[0] or name}.{extension}"
    stored = ContentFile(content, f"{sha256(content)}.{extension}")
    return Paper(name=name, media_type=media_type, file=stored)


def _media_type(content: bytes) -> str | None:
    if content.startswith(b"%PDF-"):
        return PDF if _is_whole_pdf(content) else None
    try:
        return "image/png" if decoded_picture(content, "").format == "PNG" else "image/jpeg"
    except InputError:
        return None


def _is_whole_pdf(content: bytes) -> bool:
    from pyhanko.pdf_utils.reader import PdfFileReader

    try:
        return "/Pages" in PdfFileReader(io.BytesIO(content), strict=False).root
    except Exception:  # a damaged file can break the parser in any way
        return False


def paper_file(paper: Paper) -> HttpResponse:
    with paper.file.open("rb") as file:
        return download(file.read(), paper.name, paper.media_type)
