from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, routers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from portal.notices.actions import mark_read
from portal.notices.models import Notice
from portal.web.api import SignedInCall


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    headline = serializers.CharField(source="*")
    body = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Notice
        fields = ("id", "headline", "body", "path", "created_at", "read_at")


class Notices(mixins.ListModelMixin, viewsets.GenericViewSet[Notice]):
    """What the caller has been told, newest first."""

    request: SignedInCall
    queryset = Notice.objects.none()
    serializer_class = NoticeSerializer

    def get_queryset(self) -> QuerySet[Notice]:
        return self.request.user.notices.all()

    @extend_schema(request=None, responses={204: None})
    @action(detail=False, methods=["post"])
    def read(self, request: SignedInCall) -> Response:
        """Mark them all as read."""
        mark_read(request.user)
        return Response(status=204)


router = routers.SimpleRouter(use_regex_path=False)
router.register("notices", Notices, basename="api-notice")
urlpatterns = router.urls
