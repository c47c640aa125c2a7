"""The lists behind the dashboard that are not lists of submissions."""

from dataclasses import dataclass

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from approvals.dashboard.overview import uncovered
from approvals.workflow.models import UNDER_REVIEW, Limit, State, Submission, in_state
from calculations.dispersion import site
from portal.accounts.models import User
from portal.catalogue.models import Region, Substance
from portal.core.clock import today
from portal.plans import access
from portal.plans.models import Facility
from portal.web.forms import NumberField


class FacilityFilter(django_filters.FilterSet):
    q = django_filters.CharFilter("name", "icontains", label=_("Facility"))
    region = django_filters.ChoiceFilter(
        "municipality__region", label=_("Region"), choices=Region.choices
    )
    cover = django_filters.ChoiceFilter(
        label=_("May emit"),
        choices=[("yes", _("In force")), ("no", _("Operating with no plan in force"))],
        method="by_cover",
    )

    def by_cover(self, rows: QuerySet[Facility], name: str, cover: str) -> QuerySet[Facility]:
        return uncovered(rows) if cover == "no" else rows.filter(covered=True)  # type: ignore[misc]


class ImpactForm(forms.Form):
    substance = forms.ModelChoiceField(Substance.objects.all(), label=_("Substance"))
    tlvc = NumberField(
        label=_("Proposed single TLVC, mg/m³"),
        help_text=_("Leave empty to use the catalogue's present value."),
        required=False,
        min_value=1e-12,
    )


@dataclass(frozen=True)
class Impact:
    limit: Limit
    tlvc: float
    share: float | None

    @property
    def would_exceed(self) -> bool:
        return self.share is not None and self.share > self.limit.share_limit


def impacts(user: User, substance: Substance, tlvc: float | None) -> list[Impact]:
    """Live plans that were judged by another TLVC for this substance, the worst first.

    C + C'f does not depend on the TLVC, so the share scales exactly.
    """
    limits = {"tlvc_single": tlvc or substance.tlvc_single, "tlvc_daily": substance.tlvc_daily}
    judged_by = site.Substance.model_construct(code=substance.code, name="", **limits).tlvc  # type: ignore[arg-type]
    if judged_by is None:
        return []
    live = Submission.objects.filter(access.overseen(user, "facility__")).filter(
        in_state(State.APPROVED, today()) | Q(stage__in=UNDER_REVIEW)
    )
    rows = Limit.objects.filter(submission__in=live, code=substance.code).exclude(tlvc=judged_by)
    found = (
        Impact(
            each,
            judged_by,
            each.share * each.tlvc / judged_by if each.tlvc and each.share is not None else None,
        )
        for each in rows.select_related("submission")
    )
    return sorted(found, key=lambda each: -(each.share or 0))
