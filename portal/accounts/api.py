from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, routers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from portal.accounts import access, actions
from portal.accounts.forms import FIRMS, PARTICULARS, SEAT
from portal.accounts.models import Invitation, Membership, Organisation, Token, User
from portal.web.api import SignedInCall, valid


class OrganisationSerializer(serializers.ModelSerializer[Organisation]):
    class Meta:
        model = Organisation
        fields = ("id", "kind", *PARTICULARS, "confirmed_at")
        read_only_fields = ("kind", "confirmed_at")
        validators: list[Any] = []


class RegistrationSerializer(serializers.ModelSerializer[Organisation]):
    kind = serializers.ChoiceField(FIRMS)
    post = serializers.CharField(max_length=120)

    class Meta:
        model = Organisation
        fields = ("kind", *PARTICULARS, "post")
        validators: list[Any] = []
        extra_kwargs = {
            name: {"required": True, "allow_blank": False} for name in ("code", "address", "head")
        }


class FirmSerializer(serializers.ModelSerializer[Organisation]):
    class Meta:
        model = Organisation
        fields = ("id", "kind", "name", "name_ka")


class MemberSerializer(serializers.ModelSerializer[Membership]):
    name = serializers.CharField(source="user", read_only=True)

    class Meta:
        model = Membership
        fields = ("id", "organisation", "name", *SEAT)
        read_only_fields = ("organisation",)


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    class Meta:
        model = Invitation
        fields = ("id", "organisation", "email", *SEAT, "expires_at")
        read_only_fields = ("organisation", "expires_at")


class AccountSerializer(serializers.ModelSerializer[User]):
    seats = MemberSerializer(many=True, read_only=True)

    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email", "language", "seats")
        read_only_fields = ("username", "first_name", "last_name", "email")


class TokenSerializer(serializers.ModelSerializer[Token]):
    class Meta:
        model = Token
        fields = ("id", "name", "created_at", "expires_at")


class Account(generics.RetrieveUpdateAPIView[User]):
    """The caller. Only the language of mail can be changed here."""

    request: SignedInCall
    serializer_class = AccountSerializer
    http_method_names = ["get", "patch"]

    def get_object(self) -> User:
        return self.request.user


class Own(viewsets.GenericViewSet[Any]):
    request: SignedInCall
    lookup_value_converter = "int"


class Tokens(mixins.ListModelMixin, mixins.DestroyModelMixin, Own):
    """The caller's tokens. A token cannot make another: that needs a sign-in."""

    queryset = Token.objects.none()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[Token]:
        return self.request.user.tokens.order_by("pk")


class Invitations(mixins.ListModelMixin, Own):
    """Seats that are offered to the caller."""

    queryset = Invitation.objects.none()
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        return actions.invitations_to(self.request.user)

    @extend_schema(request=None, responses=MemberSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: SignedInCall, pk: int) -> Response:
        seat = actions.accept_invitation(request.user, self.get_object())
        return Response(MemberSerializer(seat).data)


class Organisations(mixins.ListModelMixin, mixins.RetrieveModelMixin, Own):
    """The caller's organisations."""

    queryset = Organisation.objects.none()
    serializer_class = OrganisationSerializer

    def get_queryset(self) -> QuerySet[Organisation]:
        return access.organisations_of(self.request.user)

    def _administered(self) -> Organisation:
        organisation = self.get_object()
        actions.require_administrator(self.request.user, organisation)
        return organisation

    @extend_schema(request=RegistrationSerializer, responses={201: OrganisationSerializer})
    def create(self, request: SignedInCall) -> Response:
        """Register an organisation, which an authority then confirms."""
        made = actions.register_organisation(request.user, **valid(RegistrationSerializer, request))
        return Response(OrganisationSerializer(made).data, status=201)

    def partial_update(self, request: SignedInCall, pk: int) -> Response:
        organisation, given = self._administered(), valid(OrganisationSerializer, request)
        amended = actions.amend_organisation(request.user, organisation, **given)
        return Response(OrganisationSerializer(amended).data)

    @extend_schema(responses=MemberSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def members(self, request: SignedInCall, pk: int) -> Response:
        members = self.get_object().memberships.select_related("user").order_by("pk")
        return Response(MemberSerializer(members, many=True).data)

    @extend_schema(request=MemberSerializer, responses=MemberSerializer)
    @action(detail=True, methods=["patch"], url_path="members/<int:member_pk>")
    def member(self, request: SignedInCall, pk: int, member_pk: int) -> Response:
        """Change a member's post or roles."""
        seat = get_object_or_404(self._administered().memberships, pk=member_pk)
        changed = actions.change_seat(request.user, seat, **valid(MemberSerializer, request))
        return Response(MemberSerializer(changed).data)

    @extend_schema(responses={204: None})
    @member.mapping.delete
    def remove_member(self, request: SignedInCall, pk: int, member_pk: int) -> Response:
        """Remove a member."""
        seat = get_object_or_404(self._administered().memberships, pk=member_pk)
        actions.remove_member(request.user, seat)
        return Response(status=204)

    @extend_schema(responses=InvitationSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def invitations(self, request: SignedInCall, pk: int) -> Response:
        return Response(InvitationSerializer(self._administered().invitations, many=True).data)

    @extend_schema(request=InvitationSerializer, responses={201: InvitationSerializer})
    @invitations.mapping.post
    def invite(self, request: SignedInCall, pk: int) -> Response:
        """Invite a colleague by mail."""
        organisation, given = self._administered(), valid(InvitationSerializer, request)
        made = actions.invite(request.user, organisation, **given)
        return Response(InvitationSerializer(made).data, status=201)

    @extend_schema(responses={204: None})
    @action(detail=True, methods=["delete"], url_path="invitations/<int:invitation_pk>")
    def uninvite(self, request: SignedInCall, pk: int, invitation_pk: int) -> Response:
        """Revoke an invitation."""
        invitation = get_object_or_404(self._administered().invitations, pk=invitation_pk)
        actions.revoke_invitation(request.user, invitation)
        return Response(status=204)


class Waiting(mixins.ListModelMixin, Own):
    """Organisations that wait for an authority's confirmation."""

    queryset = Organisation.objects.none()
    serializer_class = OrganisationSerializer

    def get_queryset(self) -> QuerySet[Organisation]:
        actions.require_confirmer(self.request.user)
        return actions.unconfirmed_organisations()

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"])
    def confirm(self, request: SignedInCall, pk: int) -> Response:
        actions.confirm_organisation(request.user, self.get_object())
        return Response(status=204)


class Firms(generics.ListAPIView[Organisation]):
    """The consultancies and laboratories that can be commissioned."""

    queryset = actions.commissionable()
    serializer_class = FirmSerializer


router = routers.SimpleRouter(use_regex_path=False)
router.register("tokens", Tokens, basename="api-token")
router.register("invitations", Invitations, basename="api-invitation")
router.register("organisations", Organisations, basename="api-organisation")
router.register("waiting-organisations", Waiting, basename="api-waiting")

urlpatterns = [
    *router.urls,
    path("account/", Account.as_view(), name="api-account"),
    path("firms/", Firms.as_view(), name="api-firms"),
]
