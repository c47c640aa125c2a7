"""How the API reads bodies and chooses formats. DRF imports this before its own views."""

from collections.abc import Iterable
from typing import Any

from rest_framework import negotiation, parsers
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from calculations.records import load_json


class JSONParser(parsers.JSONParser):
    """Reads through `request.body`, which Django holds to the limit on size."""

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        return load_json(parser_context["request"]._request.body)


class AnyAccept(negotiation.DefaultContentNegotiation):
    """A client that asks for `application/pdf` must not get 406 from the route that serves it."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: Any = None
    ) -> tuple[BaseRenderer, str]:
        first, *others = renderers
        return super().select_renderer(request, renderers) if others else (first, first.media_type)
