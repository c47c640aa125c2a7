from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from approvals.monitoring.content import StackTestContent
from approvals.monitoring.judging import Judgement
from approvals.monitoring.models import Comparison, StackTest
from calculations.emissions.stack_tests.results import ResultProtocol
from portal.core.translating import translated
from portal.plans.actions import version_of
from portal.plans.models import Commission
from portal.web.api import ConsentSerializer, described_by


class ComparisonSerializer(serializers.ModelSerializer[Comparison]):
    class Meta:
        model = Comparison
        fields = ("code", "g_s", "limit_g_s", "verdict", "uncertainty_pct", "uncertain", "starred")
        ref_name = "LimitComparison"


class StackTestSerializer(serializers.ModelSerializer[StackTest]):
    number = serializers.CharField()
    state = serializers.ChoiceField(["draft", "signed", "withdrawn"])
    comparisons = ComparisonSerializer(many=True, help_text="Empty until the test is signed.")

    class Meta:
        model = StackTest
        fields: tuple[str, ...] = (
            *("id", "number", "state", "facility", "source", "measured_on", "purpose"),
            *("laboratory", "client", "signed_at", "submission", "comparisons"),
        )


class ProtocolFindingSerializer(serializers.Serializer[Any]):
    check = serializers.CharField()
    severity = serializers.ChoiceField(["error", "warning"])
    place = serializers.CharField()
    text = serializers.SerializerMethodField()

    def get_text(self, finding: Any) -> str:
        return translated(finding.cause)


@described_by(StackTestContent)
class ProtocolField(serializers.JSONField):
    def to_representation(self, value: Any) -> Any:
        return value.model_dump(mode="json")


class FullStackTestSerializer(StackTestSerializer):
    content = ProtocolField()
    version = serializers.SerializerMethodField()
    results = serializers.SerializerMethodField()
    findings = serializers.SerializerMethodField(help_text="A draft's errors and warnings.")

    class Meta(StackTestSerializer.Meta):
        fields = (
            *StackTestSerializer.Meta.fields,
            *("withdrawal_reason", "version", "content", "results", "findings"),
        )

    def get_version(self, test: StackTest) -> str:
        return version_of(test.content)

    @described_by(ResultProtocol)
    def get_results(self, test: StackTest) -> Any:
        return test.results.model_dump(mode="json")

    @extend_schema_field(ProtocolFindingSerializer(many=True))
    def get_findings(self, test: StackTest) -> Any:
        findings = [] if test.signed_at else Judgement(test).findings
        return ProtocolFindingSerializer(findings, many=True).data


class NewStackTestSerializer(serializers.Serializer[Any]):
    commission = serializers.IntegerField(min_value=1, max_value=2**62)
    content = ProtocolField()


class RevisedStackTestSerializer(serializers.Serializer[Any]):
    version = serializers.CharField()
    content = ProtocolField()


class StackTestSignatureSerializer(ConsentSerializer):
    version = serializers.CharField(help_text="The version that the signatory has read.")


class ReadingsSerializer(serializers.Serializer[Any]):
    gas_readings = serializers.ListField(child=serializers.DictField())
    substance_readings = serializers.ListField(child=serializers.DictField())


class BasisSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(max_length=50)
    release = serializers.IntegerField(min_value=1, max_value=99_999)


class LaboratoryCommissionSerializer(serializers.ModelSerializer[Commission]):
    facility_name = serializers.CharField(source="facility.name")

    class Meta:
        model = Commission
        fields = ("id", "facility", "facility_name", "organisation", "given_by", "started_at")


class MeasuredSerializer(ComparisonSerializer):
    day = serializers.DateField(source="test.measured_on")

    class Meta:
        model = Comparison
        fields = ("test", "day", *ComparisonSerializer.Meta.fields)


class LimitSpanSerializer(serializers.Serializer[Any]):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    g_s = serializers.FloatField()


class MeasuredSeriesSerializer(serializers.Serializer[Any]):
    source = serializers.CharField()  # type: ignore[assignment]
    code = serializers.CharField()
    measurements = MeasuredSerializer(many=True)
    limits = LimitSpanSerializer(many=True)


class MonitoringSerializer(serializers.Serializer[Any]):
    series = MeasuredSeriesSerializer(many=True)
    laboratories = LaboratoryCommissionSerializer(many=True)
