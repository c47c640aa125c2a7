"""The odour section, above its own assessment."""

from django.http import HttpResponse

from portal.odour.assessment import assess
from portal.odour.measurers import require_credentials
from portal.odour.models import standards_in
from portal.plans.content.odour import Odour
from portal.plans.odour.wording import Worded, standards_in_words
from portal.plans.views.facility import visible_plan
from portal.plans.views.sections import SectionEdit, suggestions_for
from portal.web.forms import posted
from portal.web.pages import SignedInRequest
from portal.web.record_forms import RecordForm


def edit_odour(request: SignedInRequest, pk: int) -> HttpResponse:
    edit = SectionEdit(request, visible_plan(request, pk), "odour")
    form = RecordForm(
        Odour,
        posted(request),
        stored=edit.stored.model_dump(),
        suggestions={"source": suggestions_for(edit.plan)["source"]},
    )

    def vouched_for() -> Odour:
        """Saving checks this too, but cannot point at the form's cells."""
        require_credentials(form.record, edit.stored)
        return form.record

    if form.is_valid() and edit.save(form, vouched_for):
        return edit.next_page()
    report = assess(edit.plan.content, standards_in(edit.plan.facility.municipality))
    return edit.page(
        "odour/section.html",
        form,
        report=report,
        standards=standards_in_words(report.standards),
        lines=[Worded(row) for row in report.rows],
    )
