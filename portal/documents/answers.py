"""How the API answers for a PDF that a worker may still be preparing."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.response import Response

from portal.core.jobs import Job
from portal.core.refusals import WrongState

PDF = "application/pdf"


class PendingSerializer(serializers.Serializer[Any]):
    state = serializers.CharField(help_text="`queued`, `running` or `done`.")


PDF_WHEN_READY = {(200, PDF): OpenApiTypes.BINARY, 202: PendingSerializer}


def pending(job: Job) -> Response:
    return Response(PendingSerializer(job).data, status=202, headers={"Retry-After": "2"})


def when_ready(job: Job, answer: Callable[[], HttpResponse]) -> HttpResponse:
    """202 while the job is unfinished, and 409 with the cause if it has failed."""
    if job.is_unfinished:
        job.hurry()
        return pending(job)
    if not job.is_done:
        raise WrongState(job.error)
    return answer()
