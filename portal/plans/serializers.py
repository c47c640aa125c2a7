from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from calculations.coordinates import EPSG
from portal.accounts.models import Organisation
from portal.catalogue.models import REPUBLICS, Municipality
from portal.plans.content import PlanContent
from portal.plans.gis_import import TARGETS
from portal.plans.models import Commission, Plan
from portal.tables.conversion import USUAL_UNITS
from portal.tables.positions import System
from portal.tables.source_layout import SOURCE_COLUMNS
from portal.web.api import Reference, described_by


class PlanSerializer(serializers.ModelSerializer[Plan]):
    name = serializers.CharField(source="facility.name")
    region = serializers.SerializerMethodField()
    facility = serializers.IntegerField(source="facility_id")
    municipality = serializers.IntegerField(source="facility.municipality_id")
    operator = serializers.IntegerField(source="facility.operator_id")

    class Meta:
        model = Plan
        fields = ("id", "name", "region", "facility", "municipality", "operator", "updated_at")

    @extend_schema_field({"type": ["string", "null"], "enum": [*map(str, REPUBLICS), None]})
    def get_region(self, plan: Plan) -> str | None:
        return plan.facility.municipality.republic or None


class NameSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=200)


class NewFacilitySerializer(NameSerializer):
    operator = Reference(queryset=Organisation.objects.all())
    municipality = Reference(queryset=Municipality.objects.all())


class VersionSerializer(serializers.Serializer[Any]):
    version = serializers.CharField(help_text="The plan's version that this change starts from.")


@described_by(PlanContent)
class ContentField(serializers.JSONField):
    pass


class ContentSerializer(VersionSerializer):
    content = ContentField()


class CopySerializer(VersionSerializer):
    source = Reference(queryset=Plan.objects.all())  # type: ignore[assignment]


class FileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


class PlanFileSerializer(VersionSerializer, FileSerializer):
    pass


class SourceImportSerializer(PlanFileSerializer):
    replace = serializers.BooleanField(default=False)
    preview = serializers.BooleanField(default=False, help_text="Read the file and change nothing.")
    decimal = serializers.ChoiceField([",", "."], required=False)
    encoding = serializers.CharField(required=False, max_length=40)
    sheet = serializers.CharField(required=False, max_length=100)
    first_row = serializers.IntegerField(required=False, min_value=1, max_value=20_000)
    columns = serializers.ListField(
        child=serializers.ChoiceField(list(SOURCE_COLUMNS), allow_blank=True),
        required=False,
        max_length=100,
        help_text="What each column holds, where the headers do not say. Blank skips one.",
    )
    units = serializers.ListField(
        child=serializers.ChoiceField(USUAL_UNITS, allow_blank=True),
        required=False,
        max_length=100,
        help_text="Each column's unit, in place of what the table says. Blank leaves one as it is.",
    )
    system = serializers.ChoiceField(
        get_args(System), required=False, help_text="Of the coordinates. By default the plan's."
    )
    variants = serializers.CharField(
        required=False, max_length=10_000, help_text="The variant to take: 2, or 0001=2,0005=1."
    )


class ImportedSerializer(serializers.Serializer[Any]):
    sources = serializers.ListField(child=serializers.DictField())
    warnings = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="Each conversion, and what was left out."
    )
    changes = serializers.ListField(
        child=serializers.DictField(), help_text="To a plan that has sources: where, before, after."
    )


class FindingSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    is_error = serializers.BooleanField()
    place = serializers.CharField(source="problem.place")
    text = serializers.CharField()


class CommissionSerializer(serializers.ModelSerializer[Commission]):
    organisation = Reference(queryset=Organisation.objects.all())

    class Meta:
        model = Commission
        fields = ("id", "organisation", "given_by", "started_at")
        read_only_fields = ("given_by", "started_at")
        validators: list[Any] = []


class MunicipalityChoiceSerializer(serializers.Serializer[Any]):
    municipality = Reference(queryset=Municipality.objects.all())


class MapFileSerializer(VersionSerializer):
    file = serializers.FileField()
    target = serializers.ChoiceField(list(TARGETS))
    system = serializers.ChoiceField(
        ["local", *EPSG], required=False, help_text="In place of the file's own."
    )
    layer = serializers.CharField(max_length=200, required=False)
