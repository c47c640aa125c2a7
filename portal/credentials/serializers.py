from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.accounts.models import Organisation
from portal.core.clock import today
from portal.credentials import rules
from portal.credentials.models import Application, Credential, Entry, Kind, Paper, Status
from portal.filings.asks import GroundsSerializer
from portal.web.api import ConsentSerializer, Reference


class DaySerializer(serializers.Serializer[Any]):
    on = serializers.DateField(required=False, help_text="By default today in Tbilisi.")


class CredentialSerializer(serializers.Serializer[Credential]):
    """What anyone may know."""

    number = serializers.CharField()
    kind = serializers.ChoiceField(Kind.choices)
    name = serializers.CharField()
    status = serializers.SerializerMethodField()
    terms = serializers.ListField(
        child=serializers.ListField(child=serializers.DateField()),
        help_text="The first and the last day of each term.",
    )
    cancelled_on = serializers.DateField(allow_null=True)

    @extend_schema_field(serializers.ChoiceField(Status.choices))
    def get_status(self, credential: Credential) -> str:
        return credential.status_on(self.context.get("on") or today())


class EntrySerializer(serializers.ModelSerializer[Entry]):
    class Meta:
        model = Entry
        fields = ("step", "day", "passed", "amount_gel", "reference")
        ref_name = "ApplicationEntry"


class PaperSerializer(serializers.ModelSerializer[Paper]):
    class Meta:
        model = Paper
        fields = ("id", "name", "media_type")


class ApplicationSerializer(serializers.ModelSerializer[Application]):
    kind = serializers.ChoiceField(Kind.choices)
    credential = serializers.CharField(source="credential.number", allow_null=True)
    documents = PaperSerializer(source="papers", many=True)
    entries = EntrySerializer(many=True)
    lacking = serializers.SerializerMethodField()

    class Meta:
        model = Application
        fields = (
            *("id", "kind", "purpose", "credential", "laboratory", "name", "born_on"),
            *("penalty_ends_on", "statement", "excuse_ended_on", "applied_on", "documents"),
            *("entries", "lacking", "state", "decided_on", "reason", "valid_from", "valid_until"),
        )

    def get_lacking(self, application: Application) -> list[str]:
        return [step.value for step in rules.steps_lacking(application)]


class DocumentsSerializer(serializers.Serializer[Any]):
    documents = serializers.ListField(child=serializers.FileField(), default=list)


class FirstApplicationSerializer(DocumentsSerializer, serializers.ModelSerializer[Application]):
    laboratory = Reference(
        queryset=Organisation.objects.all(),
        required=False,
        help_text="Left out, the caller applies to be an odour judge.",
    )

    class Meta:
        model = Application
        fields = ("laboratory", "name", "born_on", "penalty_ends_on", "documents")
        validators: list[Any] = []


class LaterApplicationSerializer(DocumentsSerializer, serializers.ModelSerializer[Application]):
    purpose = serializers.ChoiceField(["renew", "reissue", "amend"])

    class Meta:
        model = Application
        fields = ("purpose", "name", "statement", "excuse_ended_on", "documents")
        extra_kwargs = {"name": {"required": False}}


class CancellationSerializer(GroundsSerializer):
    penalty_ends_on = serializers.DateField(
        required=False, validators=Credential._meta.get_field("penalty_ends_on").validators
    )


class DesignationSerializer(ConsentSerializer):
    organisation = Reference(
        queryset=Organisation.objects.all(),
        required=False,
        help_text="Left out, the ministry keeps the register itself.",
    )
    last_day = serializers.DateField(required=False)


class KeeperSerializer(serializers.Serializer[dict[str, str | date | None]]):
    name = serializers.CharField()
    last_day = serializers.DateField(allow_null=True)
