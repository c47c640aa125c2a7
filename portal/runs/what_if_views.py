"""What `static/js/what-if.js` calls. Its form's field `changes` holds the API's body."""

import json
from collections.abc import Callable
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from calculations.messages import InputError, gettext_noop, refusal
from calculations.records import Record
from portal.core.refusals import TooManyTries, WrongState
from portal.core.translating import translated
from portal.runs import what_if
from portal.runs.views import visible_run
from portal.web.pages import SignedInRequest


def verdict(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    if request.method != "POST":
        return _answer(lambda: what_if.adjustable(run))
    return _answer(lambda: what_if.verdict(request, run, _question(request)))


@require_POST
def field_map(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    return _answer(lambda: what_if.field_map(request, run, _question(request)))


@require_POST
def keep(request: SignedInRequest, pk: int) -> HttpResponse:
    return redirect(what_if.keep(request.user, visible_run(request, pk), _changes(request)))


def _changes(request: SignedInRequest) -> dict[str, Any]:
    try:
        return {**json.loads(request.POST.get("changes", "{}"))}
    except (ValueError, TypeError, RecursionError):
        raise refusal("changes", gettext_noop("The changes could not be read.")) from None


def _question(request: SignedInRequest) -> dict[str, Any]:
    return _changes(request) | {"code": request.POST.get("code")}


def _answer(find: Callable[[], Record]) -> HttpResponse:
    """A refused trial is an everyday answer, such as for a stack dragged over the boundary."""
    try:
        return JsonResponse(find().model_dump())
    except InputError as error:
        return JsonResponse({"refusal": " ".join(translated(p.cause) for p in error.problems)})
    except WrongState as error:
        return JsonResponse({"refusal": str(error)})
    except TooManyTries as error:
        return JsonResponse({"refusal": str(error)}, status=error.status)
