from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.dispersion.site import Site
from portal.web.forms import NumberField

LEAST_WEIGHT, MOST_WEIGHT = 0.001, 1000
USUAL_MARGIN_PCT, MOST_MARGIN_PCT = 10, 100
FARTHEST_M = 10**6


class PointForm(forms.Form):
    code = forms.CharField(widget=forms.HiddenInput)
    x = NumberField(label=_("East, m"), min_value=-FARTHEST_M, max_value=FARTHEST_M)
    y = NumberField(label=_("North, m"), min_value=-FARTHEST_M, max_value=FARTHEST_M)


class CutForm(forms.Form):
    """For each source, whether it keeps its rates, and the cost of cutting there."""

    margin_pct = NumberField(
        label=_("Margin, %"),
        help_text=_("The plan would still comply if every rate were this much higher."),
        required=False,
        min_value=0,
        max_value=MOST_MARGIN_PCT,
    )

    def __init__(
        self,
        site: Site,
        data: Any,
        fixed: list[str],
        weights: dict[str, float],
        margin_pct: float = USUAL_MARGIN_PCT,
    ) -> None:
        super().__init__(data, initial={"margin_pct": f"{margin_pct:g}"})
        self.names = [source.id for source in site.sources]
        for row, name in enumerate(self.names):
            self.fields[f"fixed-{row}"] = forms.BooleanField(
                label=name, required=False, initial=name in fixed
            )
            self.fields[f"weight-{row}"] = NumberField(
                label=name,
                required=False,
                min_value=LEAST_WEIGHT,
                max_value=MOST_WEIGHT,
                initial=weights.get(name),
            )
            for kind in ("fixed", "weight"):
                labels = f"source-{row} column-{kind}"
                self.fields[f"{kind}-{row}"].widget.attrs["aria-labelledby"] = labels

    def rows(self) -> list[tuple[str, forms.BoundField, forms.BoundField]]:
        return [(n, self[f"fixed-{i}"], self[f"weight-{i}"]) for i, n in enumerate(self.names)]

    def choices(self) -> dict[str, Any]:
        rows = [
            (n, self.cleaned_data[f.name], self.cleaned_data[w.name]) for n, f, w in self.rows()
        ]
        return {
            "margin_pct": self.cleaned_data["margin_pct"] or 0,
            "fixed": [name for name, is_fixed, _weight in rows if is_fixed],
            "weights": {name: weight for name, _is_fixed, weight in rows if weight},
        }
