from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from approvals.analysis import cumulative, filed
from approvals.analysis.cumulative import Together
from approvals.analysis.forms import CumulativeForm
from approvals.analysis.models import CumulativeMap, Recalculation
from approvals.workflow.views.reading import filed_submission
from portal.accounts import access
from portal.runs.reading import Calculated
from portal.runs.result_pages import results_context
from portal.runs.waiting import progress_of
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def visible_result(request: SignedInRequest, pk: int) -> Calculated:
    return filed.filed_result(filed_submission(request, pk))


def submission_result(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = filed_submission(request, pk)
    context = results_context(request, filed.filed_result(submission))
    return render(request, "analysis/filed.html", context | {"submission": submission})


def recalculation(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = filed_submission(request, pk)
    access.require_regulator(request.user)
    if request.method == "POST":
        filed.recalculate(request.user, submission)
        return redirect("recalculation", pk)
    latest = Recalculation.objects.filter(submission=submission).first()
    if latest and (polled := progress_of(request, latest.run)):
        return polled
    context = {
        "submission": submission,
        "run": latest and latest.run,
        "disagreements": latest and latest.run.is_done and filed.disagreements(latest),
    }
    return render(request, "analysis/recalculation.html", context)


def new_map(request: SignedInRequest) -> HttpResponse:
    access.require_regulator(request.user)
    form = CumulativeForm(request.user, posted(request), initial=request.GET.dict())
    if form.is_valid():
        with refusals_shown_on(form):
            return redirect(cumulative.draw_map(request.user, **form.cleaned_data))
    return render_form(
        request, "analysis/new_map.html", form, maps=cumulative.maps_of(request.user)
    )


def _own_map(request: SignedInRequest, pk: int) -> CumulativeMap:
    return get_object_or_404(cumulative.maps_of(request.user), pk=pk)


def visible_map(request: SignedInRequest, pk: int) -> Together:
    return Together.of_map(_own_map(request, pk))


def cumulative_map(request: SignedInRequest, pk: int) -> HttpResponse:
    drawn = _own_map(request, pk)
    if polled := progress_of(request, drawn.run):
        return polled
    context: dict[str, object] = {"drawn": drawn, "run": drawn.run}
    if drawn.run.is_done:
        together = Together.of_map(drawn)
        hotspots = together.hotspots()
        context |= results_context(request, together, hotspots[0].case) | {"hotspots": hotspots}
        context["left_out"] = cumulative.left_out(drawn)
        context["too_low"] = together.may_be_too_low
    return render(request, "analysis/cumulative.html", context)
