from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from approvals.workflow.article_4 import ARTICLE_4
from approvals.workflow.asks import MAX_TEXT
from approvals.workflow.entries import touched_by_ending
from approvals.workflow.findings import Weight
from approvals.workflow.models import Comment, State, Submission, TransferOffer
from approvals.workflow.rounds import COMMENT_SECTIONS
from portal.accounts.models import User
from portal.plans.changes import Trigger
from portal.web.api import NamedReference


class SubmissionSerializer(serializers.ModelSerializer[Submission]):
    number = serializers.CharField()
    state = serializers.ChoiceField(State.choices)
    in_force = serializers.BooleanField(source="is_in_force")
    plan = serializers.IntegerField(source="facility.plan.pk")
    on_paper = serializers.BooleanField(source="is_on_paper")

    class Meta:
        model = Submission
        fields: tuple[str, ...] = (
            *("id", "number", "plan", "name", "state", "in_force", "submitted_at"),
            *("valid_from", "valid_until", "ends_on", "annulment_sought", "assignee"),
            *("temporary_until", "on_paper"),
        )


class TouchedSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    number = serializers.CharField()
    state = serializers.ChoiceField(State.choices)


class FullSubmissionSerializer(SubmissionSerializer):
    touches = serializers.SerializerMethodField(
        help_text="The renewals and the submission under review that its annulment reaches."
    )

    class Meta:
        model = Submission
        fields = (*SubmissionSerializer.Meta.fields, "touches")

    @extend_schema_field(TouchedSerializer(many=True))
    def get_touches(self, submission: Submission) -> Any:
        return TouchedSerializer(touched_by_ending(submission), many=True).data


class OfferSerializer(serializers.ModelSerializer[TransferOffer]):
    facility = serializers.CharField(source="submission.name")

    class Meta:
        model = TransferOffer
        fields = ("submission", "facility", "new_holder", "notice", "effective_on")


class CommentSerializer(serializers.ModelSerializer[Comment]):
    author = serializers.CharField()

    class Meta:
        model = Comment
        fields: tuple[str, ...] = (
            "id",
            "section",
            "answers",
            "author",
            "organisation",
            "text",
            "at",
        )


class OpenCommentSerializer(CommentSerializer):
    class Meta:
        model = Comment
        fields = (*CommentSerializer.Meta.fields, "submission")


class AnswerSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=MAX_TEXT)


class NewCommentSerializer(AnswerSerializer):
    section = serializers.ChoiceField(list(COMMENT_SECTIONS))


class AssignmentSerializer(serializers.Serializer[Any]):
    assignee = NamedReference("username", queryset=User.objects.all(), allow_null=True)


class ProposalSerializer(serializers.Serializer[Any]):
    action = serializers.ChoiceField([row.name for row in ARTICLE_4 if row.is_proposable])
    reason = serializers.CharField(max_length=MAX_TEXT, allow_blank=True, default="")


class RemarkSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    is_concern = serializers.BooleanField()
    weight = serializers.ChoiceField(Weight.choices, help_text="What it could do to the verdict.")
    url = serializers.CharField(help_text="The page of the data that it is about.")


class NeighbourSerializer(serializers.Serializer[Any]):
    submission = serializers.IntegerField(source="submission.pk")
    km = serializers.FloatField()
    shared_codes = serializers.ListField(child=serializers.CharField())


class JointPartSerializer(serializers.Serializer[Any]):
    facility = serializers.CharField()
    submission = serializers.IntegerField(allow_null=True, help_text="Null for this plan itself.")
    part = serializers.FloatField(help_text="Of the plants' own concentration, from 0 to 1.")


class JointShareSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    share = serializers.FloatField()
    limit = serializers.FloatField()
    x = serializers.FloatField()
    y = serializers.FloatField()
    parts = JointPartSerializer(many=True)


class NeighboursShareSerializer(JointShareSerializer):
    facility = serializers.CharField(help_text="The neighbour whose deciding place this is.")
    submission = serializers.IntegerField()


class TogetherSerializer(serializers.Serializer[Any]):
    together = JointShareSerializer(
        many=True, allow_null=True, help_text="Null while a worker is at it."
    )
    at_neighbours = NeighboursShareSerializer(
        many=True, allow_null=True, help_text="Excesses in which this plan has a real part."
    )


class ReviewSerializer(TogetherSerializer):
    findings = RemarkSerializer(many=True)
    neighbours = NeighbourSerializer(many=True)
    proposal = ProposalSerializer(allow_null=True)


class ChangeSerializer(serializers.Serializer[Any]):
    change = serializers.ChoiceField(Trigger.choices, source="trigger")
    text = serializers.CharField()
