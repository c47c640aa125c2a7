from typing import Any

from django.urls import path
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from approvals.register.entries import RegisterFilter, history_of, public_plans
from approvals.register.nearby import MOST_RADIUS_KM, permitted_near
from approvals.register.plain_words import in_plain_words
from approvals.workflow.holders import Holders
from approvals.workflow.models import Limit, State, Submission
from calculations.dispersion.site_checks import GEORGIA_DEGREES
from portal.core.clock import today


class EntrySerializer(serializers.Serializer[Any]):
    submission = serializers.IntegerField(source="pk")
    number = serializers.CharField()
    facility = serializers.CharField(source="name")
    operator = serializers.SerializerMethodField(help_text="The holder on the day asked for.")
    municipality = serializers.CharField()
    valid_from = serializers.DateField()
    valid_until = serializers.DateField()
    ends_on = serializers.DateField(
        allow_null=True, help_text="The first day out of force, if the term is cut short."
    )
    temporary_until = serializers.DateField(
        allow_null=True, help_text="Before this day some rates are temporary, and above the limits."
    )
    on_paper = serializers.BooleanField(source="is_on_paper")

    def get_operator(self, submission: Submission) -> str:
        holders = self.context.get("holders") or Holders([submission.facility_id])
        return str(holders.of(submission, self.context.get("day") or today()))


class LimitSerializer(serializers.ModelSerializer[Limit]):
    class Meta:
        model = Limit
        fields = ("code", "g_s", "t_year")


class SourceLimitSerializer(serializers.Serializer[Any]):
    source = serializers.CharField()  # type: ignore[assignment]
    code = serializers.CharField()
    g_s = serializers.FloatField()
    t_year = serializers.FloatField()


class TemporaryRateSerializer(SourceLimitSerializer):
    until = serializers.DateField(help_text="The day by which the devices must work.")
    devices = serializers.ListField(child=serializers.CharField())


class YearLimitSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    code = serializers.CharField()
    g_s = serializers.FloatField(help_text="The highest that is allowed in the year.")
    t_year = serializers.FloatField(help_text="For the days of the year that lie in the term.")


class MilestoneSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    action = serializers.CharField()
    organisation = serializers.CharField()
    entered_on = serializers.DateField()
    is_struck = serializers.BooleanField(help_text="A later entry has corrected it.")
    corrects = serializers.CharField(allow_null=True)


class PlainWordsSerializer(serializers.Serializer[Any]):
    where = serializers.CharField()
    activity = serializers.CharField(allow_blank=True)
    air = serializers.ListField(child=serializers.CharField())


class FullEntrySerializer(EntrySerializer):
    state = serializers.ChoiceField(State.choices)
    plain_words = serializers.SerializerMethodField()
    limits = LimitSerializer(many=True)
    limits_by_source = serializers.SerializerMethodField()
    limits_by_year = YearLimitSerializer(many=True)
    temporary_rates = TemporaryRateSerializer(source="granted.temporary", many=True)
    history = serializers.SerializerMethodField()

    @extend_schema_field(PlainWordsSerializer)
    def get_plain_words(self, submission: Submission) -> Any:
        # Programs rely on an entry that no edit of the catalogue changes.
        is_asked = self.context["request"].query_params.get("tlvc") == "today"
        return PlainWordsSerializer(in_plain_words(submission, by_todays_tlvc=is_asked)).data

    @extend_schema_field(SourceLimitSerializer(many=True))
    def get_limits_by_source(self, submission: Submission) -> Any:
        return SourceLimitSerializer(submission.granted.by_source, many=True).data

    @extend_schema_field(MilestoneSerializer(many=True))
    def get_history(self, submission: Submission) -> Any:
        return MilestoneSerializer(history_of(submission), many=True).data


class Public(generics.GenericAPIView[Submission]):
    authentication_classes = ()
    permission_classes = ()
    queryset = public_plans()


class Register(Public, generics.ListAPIView[Submission]):
    """Plans in force on a day, by default today in Tbilisi."""

    serializer_class = EntrySerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = RegisterFilter

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        asked = RegisterFilter(request.query_params, self.get_queryset())
        asked.is_valid()
        context = {"holders": Holders([each.facility_id for each in page]), "day": asked.day}
        return self.get_paginated_response(EntrySerializer(page, many=True, context=context).data)


@extend_schema(
    parameters=[
        OpenApiParameter(
            "tlvc", enum=["today"], description="`plain_words` then tell of tightened TLVCs too."
        )
    ]
)
class Entry(Public, generics.RetrieveAPIView[Submission]):
    """An approved plan's limits and history."""

    serializer_class = FullEntrySerializer


class PlaceSerializer(serializers.Serializer[Any]):
    longitude = serializers.FloatField(min_value=GEORGIA_DEGREES[0], max_value=GEORGIA_DEGREES[2])
    latitude = serializers.FloatField(min_value=GEORGIA_DEGREES[1], max_value=GEORGIA_DEGREES[3])
    radius_km = serializers.FloatField(min_value=0.1, max_value=MOST_RADIUS_KM, required=False)


class NearPlanSerializer(serializers.Serializer[Any]):
    submission = serializers.IntegerField(source="submission.pk")
    facility = serializers.CharField(source="submission.name")
    km = serializers.FloatField()


class PermittedSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    t_year = serializers.FloatField()


class NearbySerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    plans = NearPlanSerializer(many=True)
    totals = PermittedSerializer(many=True)


class Near(Public):
    @extend_schema(parameters=[PlaceSerializer], responses=NearbySerializer)
    def get(self, request: Request) -> Response:
        """The plans in force near a place, and the tonnes a year that they permit."""
        place = PlaceSerializer(data=request.query_params)
        place.is_valid(raise_exception=True)
        return Response(NearbySerializer(permitted_near(**place.validated_data)).data)


urlpatterns = [
    path("register/near/", Near.as_view(), name="api-register-near"),
    path("register/", Register.as_view(), name="api-register"),
    path("register/<int:pk>/", Entry.as_view(), name="api-register-entry"),
]
