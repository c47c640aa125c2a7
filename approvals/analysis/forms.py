from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from approvals.analysis.cumulative import MOST_RADIUS_KM, overseen_submissions
from portal.accounts.models import User
from portal.catalogue.models import Municipality, Substance
from portal.web.forms import NumberField


class CumulativeForm(forms.Form):
    substance = forms.ModelChoiceField(Substance.objects.all(), label=_("Substance"))
    municipality = forms.ModelChoiceField(
        Municipality.objects.all(),
        label=_("Around the seat of"),
        required=False,
        help_text=_("Leave empty to centre the map on the plan under review."),
    )
    radius_km = NumberField(
        label=_("Radius, km"), min_value=0.1, max_value=MOST_RADIUS_KM, initial=5
    )

    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["under_review"] = forms.ModelChoiceField(
            overseen_submissions(user).under_review().order_by("name"),
            label=_("Add a plan under review"),
            required=False,
        )
