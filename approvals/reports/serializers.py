from typing import Any

from rest_framework import serializers

from approvals.reports.account import Amount, Cover, Finding, Total, Verdict
from approvals.reports.content import Entries
from approvals.reports.drawing_up import account_of, fingerprint
from approvals.reports.models import Emission, Report
from approvals.reports.outdating import limits_have_changed
from calculations.methods.working import Step
from portal.core.translating import translated
from portal.web.api import described_by


class NewReportSerializer(serializers.Serializer[Any]):
    facility = serializers.IntegerField(min_value=1, max_value=2**62)
    year = serializers.IntegerField()


class ComparedSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    t_year = serializers.FloatField(allow_null=True)
    limit_t_year = serializers.FloatField(
        allow_null=True, help_text="Each limit counts by its days. Null where none was set."
    )
    exceeds = serializers.SerializerMethodField(
        help_text="True also for tonnes that no plan lists. Null where it is not known."
    )
    verdict = serializers.ChoiceField(Verdict.choices)

    def get_exceeds(self, row: Total | Emission) -> bool | None:
        return Verdict(row.verdict).exceeds


class ReportedAmountSerializer(ComparedSerializer):
    source = serializers.CharField(help_text="Empty for the total of all sources.")  # type: ignore[assignment]
    origin = serializers.ChoiceField(["method", "test", "typed"], allow_null=True)
    basis = serializers.CharField()
    calculated_t = serializers.FloatField(allow_null=True)
    working = serializers.SerializerMethodField()

    @described_by({"type": "array", "items": Step.model_json_schema()})
    def get_working(self, row: Amount) -> Any:
        return [step.model_dump(mode="json") for step in row.working]


class ReportFindingSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    severity = serializers.ChoiceField(["error", "excess", "warning"])
    text = serializers.SerializerMethodField()

    def get_text(self, finding: Finding) -> str:
        return translated(finding.text)


class CoverSerializer(serializers.Serializer[Cover]):
    plan = serializers.CharField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    days = serializers.IntegerField()


class ListedReportSerializer(serializers.ModelSerializer[Report]):
    number = serializers.CharField()
    verdict = serializers.SerializerMethodField(
        help_text="The gravest. Empty for a draft in a list."
    )
    is_outdated = serializers.BooleanField(
        help_text="Its year's plans or stack tests have changed since the signature."
    )
    decide_by = serializers.DateField(allow_null=True)

    class Meta:
        model = Report
        fields: tuple[str, ...] = (
            *("id", "number", "facility", "name", "year", "version", "state", "verdict"),
            *("is_outdated", "submitted_at", "decide_by"),
        )
        validators = ()

    def get_verdict(self, report: Any) -> str:
        return report.present_verdict or ""


class ReportSerializer(ListedReportSerializer):
    plans = CoverSerializer(source="account.covers", many=True)
    entries = serializers.SerializerMethodField()
    amounts = ReportedAmountSerializer(source="account.amounts", many=True)
    totals = ComparedSerializer(source="account.totals", many=True)
    findings = ReportFindingSerializer(source="account.findings", many=True)
    fingerprint = serializers.SerializerMethodField()
    limits_have_changed = serializers.SerializerMethodField(help_text="Since the signature.")

    class Meta(ListedReportSerializer.Meta):
        fields = (
            *ListedReportSerializer.Meta.fields,
            *("plans", "entries", "amounts", "totals", "findings"),
            *("fingerprint", "limits_have_changed"),
        )

    def to_representation(self, instance: Any) -> dict[str, Any]:
        instance.account = account_of(instance)
        return super().to_representation(instance)

    def get_verdict(self, report: Any) -> str:
        return report.present_verdict or report.account.verdict

    @described_by(Entries)
    def get_entries(self, report: Any) -> Any:
        return report.account.entries.model_dump(mode="json")

    def get_fingerprint(self, report: Any) -> str:
        return fingerprint(report.account if report.is_draft else report.signed_account)

    def get_limits_have_changed(self, report: Report) -> bool:
        return limits_have_changed(report)


class ReportingYearSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    file_by = serializers.DateField()
    decide_by = serializers.DateField()
    owing = serializers.IntegerField(help_text="Facilities that have not reported.")
    late = serializers.IntegerField(help_text="The same, once `file_by` has passed.")
    exceeding = serializers.IntegerField()
    waiting = serializers.IntegerField()
    overdue = serializers.IntegerField(help_text="Those waiting, once `decide_by` has passed.")
    approved = serializers.IntegerField()
    outdated = serializers.IntegerField(help_text="Facilities whose report needs a correction.")


class OwingFacilitySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    operator = serializers.CharField()
    municipality = serializers.CharField()


class PublicEmissionSerializer(ComparedSerializer):
    facility = serializers.CharField(source="report.name")
    facility_id = serializers.IntegerField(source="report.facility_id")
    municipality = serializers.CharField()
    municipality_id = serializers.IntegerField()
    year = serializers.IntegerField()
    report = serializers.CharField(source="report.number")


class EmissionTotalSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    code = serializers.CharField()
    t_year = serializers.FloatField(source="emitted")
    limit_t_year = serializers.FloatField(source="permitted", allow_null=True)
    facilities = serializers.IntegerField(source="count")
    exceeding = serializers.IntegerField(source="alarms")
    unjudged = serializers.IntegerField(source="doubts", help_text="Those that may exceed.")
