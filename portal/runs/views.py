from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from calculations.dispersion.height import ABATEMENT_FIRST
from portal.plans import access
from portal.plans.draft import Draft
from portal.plans.hooks import section_panels
from portal.plans.views.facility import visible_plan
from portal.runs import actions
from portal.runs.comparing import compare
from portal.runs.forms import USUAL_MARGIN_PCT, CutForm
from portal.runs.models import Run
from portal.runs.reading import Calculated
from portal.runs.result_pages import results_context
from portal.runs.waiting import progress_of
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def visible_run(request: SignedInRequest, pk: int) -> Run:
    return get_object_or_404(actions.runs_of(request.user), pk=pk)


def visible_result(request: SignedInRequest, pk: int) -> Calculated:
    return Calculated.of(visible_run(request, pk))


@require_POST
def calculate(request: SignedInRequest, pk: int) -> HttpResponse:
    return redirect(actions.calculate(request.user, visible_plan(request, pk)))


def run_page(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    if polled := progress_of(request, run):
        return polled
    plan = actions.plan_of(run)
    others = actions.runs_of(request.user).filter(plan=plan, state=Run.State.DONE).exclude(pk=pk)
    context = {
        "run": run,
        "plan": plan,
        "is_current": actions.is_current(run),
        "may_prepare": access.may_prepare(request.user, plan.facility),
        "others": others.order_by("-created_at"),
        **section_panels.context(Draft.of(plan), ["results"]),
    }
    if run.is_done:
        context |= results_context(request, Calculated.of(run))
    return render(request, "runs/run.html", context)


@require_POST
def cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    actions.cancel(request.user, run)
    return redirect(run)


def comparison(request: SignedInRequest, pk: int, other_pk: int) -> HttpResponse:
    run, other = visible_run(request, pk), visible_run(request, other_pk)
    before, after = sorted((run, other), key=lambda each: each.created_at)
    context = {"run": run, "before": before, "after": after, "comparison": compare(before, after)}
    return render(request, "runs/comparison.html", context)


def cuts(request: SignedInRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    calculated, search = Calculated.of(run), run.searches.first()
    if search and (polled := progress_of(request, search)):
        return polled
    chosen = (
        (search.fixed, search.weights, search.margin_pct) if search else ([], {}, USUAL_MARGIN_PCT)
    )
    form = CutForm(run.site, posted(request), *chosen)
    if form.is_valid():
        with refusals_shown_on(form):
            actions.search_cuts(request.user, run, **form.choices())
            return redirect("run-cuts", pk)
    return render_form(
        request,
        "runs/cuts.html",
        form,
        run=run,
        search=search,
        calculated=calculated,
        ways=[(name, search.way(name)) for name in ("even", "cheapest", "taller")]
        if search and search.is_done
        else [],
        abatement_first=ABATEMENT_FIRST,
        is_current=actions.is_current(run),
        may_prepare=access.may_prepare(request.user, actions.plan_of(run).facility),
    )


@require_POST
def apply_cuts(request: SignedInRequest, pk: int, search_pk: int) -> HttpResponse:
    search = get_object_or_404(visible_run(request, pk).searches, pk=search_pk)
    return redirect(actions.apply_cuts(request.user, search, request.POST.get("way", "cheapest")))
