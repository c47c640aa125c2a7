from django.urls import include, path

from portal.accounts import sessions, views

_of_an_organisation = [
    path("", views.organisation_page, name="organisation"),
    path("edit/", views.amend_organisation, name="organisation-edit"),
    path("confirm/", views.confirm_organisation, name="organisation-confirm"),
    path("invite/", views.invite, name="invite"),
    path("invitations/<int:invitation_pk>/revoke/", views.revoke_invitation, name="uninvite"),
    path("members/<int:member_pk>/", views.member, name="member"),
]

urlpatterns = [
    path("language/", views.set_language, name="language"),
    path("account/", views.account, name="account"),
    path("accounts/session/", sessions.session, name="session"),
    path("account/tokens/<int:pk>/revoke/", views.revoke_token, name="token-revoke"),
    path("invitations/<int:pk>/accept/", views.accept_invitation, name="invitation-accept"),
    path("organisations/new/", views.register_organisation, name="organisation-add"),
    path("organisations/waiting/", views.waiting_organisations, name="organisations-waiting"),
    path("organisations/<int:pk>/", include(_of_an_organisation)),
]
