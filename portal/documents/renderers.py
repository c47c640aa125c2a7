"""Which function renders each kind of document. An app registers its kinds when it is ready."""

from collections.abc import Callable

from django.utils import translation

from portal.documents.models import Document

Renderer = Callable[[Document], bytes]

_RENDERERS: dict[str, Renderer] = {}


def register(kind: str, renderer: Renderer) -> None:
    _RENDERERS[kind] = renderer


def render(document: Document) -> bytes:
    """The unsigned PDF, with an empty field for each signature that it may get."""
    with translation.override(document.language):
        return _RENDERERS[document.kind](document)
