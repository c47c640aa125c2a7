"""The web server's entry point."""

import os
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIEnvironment

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
_django = get_wsgi_application()

_PIECE_BYTES = 2**20


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    """Django takes a body with no stated length for an empty one, so a chunked one is measured."""
    if "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
        return _django(environ, start_response)
    with SpooledTemporaryFile(_PIECE_BYTES) as body:
        # One piece beyond the limit is enough for the request to be refused.
        while body.tell() <= settings.MAX_REQUEST_BYTES and (
            piece := environ["wsgi.input"].read(_PIECE_BYTES)
        ):
            body.write(piece)
        measured = {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
        body.seek(0)
        return _django(environ | measured, start_response)
