"""The answer to a page that polls a job through `runs/progress.html`."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from portal.core.jobs import Job


def progress_of(request: HttpRequest, job: Job) -> HttpResponse | None:
    """None for a request that is no poll."""
    if request.headers.get("HX-Trigger") != "progress":
        return None
    if job.is_unfinished:
        return render(request, "runs/progress.html", {"job": job})
    return HttpResponseClientRefresh()
