from django.urls import include, path

from portal.credentials import views
from portal.credentials.kinds import APPLICATIONS, CREDENTIALS
from portal.filings.pages import action_routes, paper_routes

_of_an_application = [
    path("", views.application, name="application"),
    path("documents/", views.attach, name="application-attach"),
    path("documents/<int:paper_pk>/", views.paper, name="application-paper"),
    path("record/<slug:step>/", views.record, name="application-record"),
    *action_routes(APPLICATIONS),
    *paper_routes(APPLICATIONS),
]

urlpatterns = [
    path("credentials/", views.register, name="credentials"),
    path("credentials/keeper/", views.designate, name="credentials-keeper"),
    path("credentials/apply/", views.apply, name="credentials-apply"),
    path("credentials/apply/<int:laboratory_pk>/", views.apply, name="credentials-apply"),
    path("credentials/<slug:number>/", views.credential, name="credential"),
    path("credentials/<slug:number>/", include(action_routes(CREDENTIALS))),
    *(
        path(
            f"credentials/<slug:number>/{purpose}/",
            views.apply_about,
            {"purpose": purpose},
            name=f"credential-{purpose}",
        )
        for purpose in ("renew", "reissue", "amend")
    ),
    path("applications/", views.applications, name="applications"),
    path("applications/<int:pk>/", include(_of_an_application)),
]
