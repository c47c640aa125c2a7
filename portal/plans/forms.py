from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.accounts.access import operators_to_file_for
from portal.accounts.actions import commissionable
from portal.accounts.forms import OrganisationForm, RegistrationForm
from portal.accounts.models import Organisation, User
from portal.catalogue.models import Municipality
from portal.core.translating import translated
from portal.plans import access
from portal.plans.content.enterprise import WORLD_SYSTEMS
from portal.plans.models import Plan
from portal.tables.conversion import USUAL_UNITS
from portal.tables.source_layout import SOURCE_COLUMNS, Layout
from portal.tables.table import Table, column_name


class RenameForm(forms.Form):
    name = forms.CharField(label=_("Name of the facility"), max_length=200)


class FacilityForm(RenameForm):
    operator = forms.ModelChoiceField(
        Organisation.objects.none(), label=_("Operator"), empty_label=None
    )
    municipality = forms.ModelChoiceField(
        Municipality.objects.all(),
        label=_("Municipality"),
        help_text=_(
            "It decides who approves the plan. "
            "After the first submission only the ministry can change it."
        ),
    )

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["operator"].queryset = operators_to_file_for(user)  # type: ignore[attr-defined]


class FirstFacilityForm(OrganisationForm):
    post = RegistrationForm.base_fields["post"]
    facility = RenameForm.base_fields["name"]
    municipality = FacilityForm.base_fields["municipality"]

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, initial={"head": user.get_full_name()}, **kwargs)
        self.fields["name"].label = _("Name of the company")
        self.fields["name_ka"].help_text = _("Only this may be left empty.")


class CommissionForm(forms.Form):
    organisation = forms.ModelChoiceField(commissionable(), label=_("Consultancy or laboratory"))


class ReplaceForm(forms.Form):
    """The base of every form that overwrites the whole working copy."""

    version = forms.CharField(widget=forms.HiddenInput)
    understood = forms.BooleanField(label=_("Everything in the working copy will be replaced."))


class PlanFileForm(ReplaceForm):
    file = forms.FileField(label=_("A plan exported as JSON"))
    field_order = ["file"]


class CopyForm(ReplaceForm):
    source = forms.ModelChoiceField(Plan.objects.none(), label=_("Copy from"))
    field_order = ["source"]

    def __init__(self, user: User, target: Plan, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = access.plans_of(user).exclude(pk=target.pk).order_by("facility__name")
        self.fields["source"].queryset = others.defer("data")  # type: ignore[attr-defined]


class TableFileForm(forms.Form):
    file = forms.FileField(
        label=_("Source table"),
        help_text=_("A workbook, a CSV or .docx file, or Ekolog's XML or JSON, of up to 10 MB."),
    )


class ReadingForm(forms.Form):
    """How to read an uploaded table, where the file does not say."""

    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("As the file shows")), (",", "0,5"), (".", "0.5")],
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"),
        required=False,
        choices=[
            ("", _("As the file shows")),
            *((each, each) for each in ("utf-8", "utf-16", "windows-1251", "windows-1252")),
        ],
    )
    sheet = forms.CharField(
        label=_("Name of the sheet, or number of the Word table"), required=False, max_length=100
    )


class MappingForm(forms.Form):
    """Which row the data starts on, what each column holds, and what only a person can say."""

    version = forms.CharField(widget=forms.HiddenInput)
    system = forms.ChoiceField(
        label=_("Coordinates are given in"),
        required=False,
        choices=[
            ("", _("As the file shows")),
            ("local", _("Local metres")),
            *((name, _(label)) for name, label in WORLD_SYSTEMS.items()),
        ],
    )
    variants = forms.CharField(
        label=_("Variant to take"),
        help_text=_(
            "2 for every source, or 0001=2, 0005=1. If empty, the one that emits the most."
        ),
        required=False,
        max_length=10_000,
    )
    first_row = forms.IntegerField(label=_("First row of data"), min_value=1)
    replace = forms.BooleanField(
        label=_("Replace the plan's sources, releases and devices"), required=False
    )

    def __init__(self, table: Table, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.width = table.width
        self.fields["first_row"] = forms.IntegerField(
            label=self.fields["first_row"].label, min_value=1, max_value=len(table.rows)
        )
        meanings = [("", _("Skip"))] + [
            (key, translated(column.label)) for key, column in SOURCE_COLUMNS.items()
        ]
        units = [("", _("As the file shows")), *((unit, translated(unit)) for unit in USUAL_UNITS)]
        for column in range(table.width):
            name = column_name(column)
            self.fields[f"column_{column}"] = forms.ChoiceField(
                label=name, choices=meanings, required=False
            )
            label = _("Unit of column {name}").format(name=name)
            self.fields[f"unit_{column}"] = forms.ChoiceField(
                label=label,
                choices=units,
                required=False,
                widget=forms.Select({"aria-label": label}),
            )

    @staticmethod
    def data_for(layout: Layout) -> dict[str, object]:
        columns = {f"column_{i}": key or "" for i, key in enumerate(layout.columns)}
        units = {f"unit_{i}": unit or "" for i, unit in enumerate(layout.units)}
        return {"first_row": layout.first_row + 1, **columns, **units}

    @property
    def columns(self) -> list[forms.BoundField]:
        return [self[f"column_{column}"] for column in range(self.width)]

    @property
    def layout(self) -> Layout:
        chosen = [self.cleaned_data[field.name] or None for field in self.columns]
        units = [self.cleaned_data[f"unit_{column}"] or None for column in range(self.width)]
        return Layout(
            first_row=self.cleaned_data["first_row"] - 1,
            columns=tuple(chosen),
            units=tuple(units) if any(units) else (),
        )
