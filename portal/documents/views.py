from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from portal.core.refusals import WrongState
from portal.documents import working_copy
from portal.documents.previews import current_preview, order_preview, preview_of
from portal.plans import access
from portal.plans.draft import Draft
from portal.web.pages import SignedInRequest


def preview(request: SignedInRequest, pk: int, for_signing: bool = False) -> HttpResponse:
    """The panel alone for htmx, else its page. A POST orders the PDF."""
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    is_panel = "HX-Request" in request.headers
    if request.method == "POST":
        order_preview(plan, for_signing=for_signing)
        if not is_panel:
            return redirect(request.path)
    template = "documents/preview_panel.html" if is_panel else "documents/preview.html"
    panel = preview_of(Draft.of(plan), request.user, for_signing)
    context = {"plan": plan, "preview": panel, "for_signing": for_signing}
    return render(request, template, context)


@require_safe
def preview_file(request: SignedInRequest, pk: int, for_signing: bool = False) -> HttpResponse:
    plan = get_object_or_404(access.plans_of(request.user), pk=pk)
    found = current_preview(Draft.of(plan), for_signing=for_signing)
    if found is None or not found.is_done:
        raise WrongState(_("The plan as it now stands has no PDF yet. Prepare it again."))
    return working_copy.preview_file(found)


@require_safe
def annexes(request: SignedInRequest, pk: int) -> HttpResponse:
    return working_copy.annex_file(get_object_or_404(access.plans_of(request.user), pk=pk))
