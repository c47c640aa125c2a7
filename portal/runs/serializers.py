import json
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.core.translating import translated
from portal.runs.forms import FARTHEST_M, LEAST_WEIGHT, MOST_MARGIN_PCT, MOST_WEIGHT
from portal.runs.models import CutSearch, Run

_OBJECT_OR_NULL = {"type": ["object", "null"]}


class RunSummarySerializer(serializers.ModelSerializer[Run]):
    state = serializers.ChoiceField(Run.State.choices, source="stage")
    error = serializers.CharField(help_text="Why it failed, if it did.")

    cancelled = serializers.BooleanField(source="is_cancelled", help_text="Its state is `failed`.")

    class Meta:
        model = Run
        fields = ["id", "plan", "state", "progress", "error", "complies", "created_at", "cancelled"]


class RunSerializer(RunSummarySerializer):
    result = serializers.SerializerMethodField(help_text="`tlve-result/1`, once it is done.")
    seconds_left = serializers.FloatField(
        allow_null=True, read_only=True, help_text="Of a large run, at its present pace."
    )

    class Meta(RunSummarySerializer.Meta):
        fields = [*RunSummarySerializer.Meta.fields, "seconds_left", "result"]

    @extend_schema_field(_OBJECT_OR_NULL)
    def get_result(self, run: Run) -> Any:
        return json.loads(run.result_json) if run.is_done else None


class CodeSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(required=False, help_text="A substance's or a group's.")


class SourceQuerySerializer(CodeSerializer):
    id = serializers.CharField(help_text="The source's number.")
    settling = serializers.FloatField(required=False, help_text="F of one fraction of a dust.")


class PointSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    x = serializers.FloatField(min_value=-FARTHEST_M, max_value=FARTHEST_M)
    y = serializers.FloatField(min_value=-FARTHEST_M, max_value=FARTHEST_M)


class ShareChangeSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    before = serializers.FloatField(allow_null=True)
    after = serializers.FloatField(allow_null=True)


class DifferenceSerializer(serializers.Serializer[Any]):
    path = serializers.ListField(child=serializers.CharField())
    before = serializers.CharField()
    after = serializers.CharField()


class RunComparisonSerializer(serializers.Serializer[Any]):
    shares = ShareChangeSerializer(many=True)
    edits = DifferenceSerializer(many=True)


class CutChoicesSerializer(serializers.Serializer[Any]):
    fixed = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="Sources that keep their rates."
    )
    weights = serializers.DictField(
        child=serializers.FloatField(min_value=LEAST_WEIGHT, max_value=MOST_WEIGHT),
        required=False,
        help_text="By source, the cost of cutting 1 g/s. It is 1 where none is given.",
    )
    margin_pct = serializers.FloatField(
        min_value=0,
        max_value=MOST_MARGIN_PCT,
        required=False,
        help_text="By how much all rates could rise and still comply. It is 0 if not given.",
    )


class WaySerializer(serializers.Serializer[Any]):
    way = serializers.ChoiceField(["cheapest", "even", "taller"], default="cheapest")


class CutSearchSerializer(serializers.ModelSerializer[CutSearch]):
    error = serializers.CharField()
    result = serializers.SerializerMethodField(
        help_text="The cheapest `{feasible, cuts, warnings}`, with `even` and `taller` beside it."
    )

    class Meta:
        model = CutSearch
        fields = ["id", "run", "state", "error", "result"]

    @extend_schema_field(_OBJECT_OR_NULL)
    def get_result(self, search: CutSearch) -> Any:
        if not search.is_done:
            return None
        cheapest, even, taller = (
            way
            and way.model_dump(exclude={"notices"})
            | {"warnings": list(map(translated, way.notices))}
            for way in (search.cuts, search.even, search.raises)
        )
        return {**(cheapest or {}), "even": even, "taller": taller}
