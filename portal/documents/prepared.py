"""Downloading a signed paper that a worker may still be preparing."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from portal.documents.answers import PDF, when_ready
from portal.documents.models import Document
from portal.web.pages import download


def paper_for_api(document: Document, name: str) -> HttpResponse:
    def finished() -> HttpResponse:
        latest = document.latest()
        assert latest is not None
        return download(latest.read(), name, PDF, inline=True)

    if document.state == Document.State.FAILED:
        # This request is told the cause, and the next finds a fresh try under way.
        Document.objects.get(pk=document.pk).start_again()
    return when_ready(document, finished)


def paper_for_page(request: HttpRequest, document: Document, name: str) -> HttpResponse:
    """Until it is ready, a page that reloads itself."""
    if not document.is_unfinished:
        return paper_for_api(document, name)
    document.hurry()
    waiting = render(request, "parts/preparing.html", {"name": name}, status=202)
    waiting["Refresh"] = "2"
    return waiting
