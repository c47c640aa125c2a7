from typing import Any

from rest_framework import serializers

from approvals.publishing.forms import refuse_large
from approvals.publishing.verification import Outcome, record_sha256
from approvals.workflow.asks import ApprovalSerializer
from approvals.workflow.models import Submission
from portal.web.api import ConsentSerializer


class SignedUploadSerializer(ConsentSerializer):
    signed_pdf = serializers.FileField(validators=[refuse_large])


class SignedApprovalSerializer(SignedUploadSerializer, ApprovalSerializer):
    pass


class FileToVerifySerializer(serializers.Serializer[Any]):
    file = serializers.FileField(validators=[refuse_large])


class LetterSerializer(serializers.Serializer[Any]):
    sequence = serializers.IntegerField(help_text="The number of the decision's event.")
    action = serializers.CharField()
    at = serializers.DateTimeField()
    state = serializers.CharField(source="letter.state")


class VerifiedPlanSerializer(serializers.Serializer[Submission]):
    submission = serializers.IntegerField(source="pk")
    facility = serializers.CharField(source="name")
    state = serializers.CharField()
    in_force = serializers.BooleanField(source="is_in_force")
    valid_from = serializers.DateField()
    valid_until = serializers.DateField()
    ends_on = serializers.DateField(allow_null=True)
    sha256 = serializers.SerializerMethodField(help_text="Of the signed PDF; null while pending.")

    def get_sha256(self, submission: Submission) -> str | None:
        return record_sha256(submission)


class JudgementSerializer(serializers.Serializer[Any]):
    outcome = serializers.ChoiceField(Outcome.choices)
    explanation = serializers.CharField(source="outcome.label")
    sha256 = serializers.CharField()
    plan = VerifiedPlanSerializer(source="submission", allow_null=True)
