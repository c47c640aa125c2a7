"""The web server's entry point."""

import gc
import os
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIEnvironment

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
_django = get_wsgi_application()
# A full collection would walk all that the views import, and hold up a request for 0.2 s.
import_module(settings.ROOT_URLCONF)
gc.collect()
gc.freeze()

_PIECE_BYTES = 2**20


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    if "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
        return _with_measured_body(environ, start_response)
    response = _django(environ, start_response)
    _read_to_the_end(environ)
    return response


def _read_to_the_end(environ: WSGIEnvironment) -> None:
    """A proxy that is hung up on while it sends answers 502, and not the refusal that it got."""
    length = environ.get("CONTENT_LENGTH", "")
    # Only a server that ends the stream with the body lets it be read blindly.
    is_bounded = environ.get("wsgi.input_terminated") and length.isdecimal()
    if is_bounded and 0 < float(length) <= settings.MAX_REQUEST_BYTES:
        with suppress(OSError):
            while environ["wsgi.input"].read(_PIECE_BYTES):
                pass


def _with_measured_body(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    """Django takes a body with no stated length for an empty one."""
    with SpooledTemporaryFile(_PIECE_BYTES) as body:
        # One piece beyond the limit is enough for the request to be refused.
        while body.tell() <= settings.MAX_REQUEST_BYTES and (
            piece := environ["wsgi.input"].read(_PIECE_BYTES)
        ):
            body.write(piece)
        measured = {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
        body.seek(0)
        return _django(environ | measured, start_response)
