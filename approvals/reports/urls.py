from django.urls import include, path

from approvals.reports import public_views, views
from approvals.reports.kind import REPORTS
from portal.filings.pages import action_routes, paper_routes

urlpatterns = [
    path("register/emissions/", public_views.emissions_page, name="emissions"),
    path("facilities/<int:pk>/reports/", views.facility_page, name="facility-reports"),
    path("reports/overview/", views.overview, name="report-overview"),
    path("reports/<int:pk>/", views.report_page, name="report"),
    path("reports/<int:pk>/edit/", views.edit, name="report-edit"),
    path("reports/<int:pk>/discard/", views.discard, name="report-discard"),
    path("reports/<int:pk>/", include([*action_routes(REPORTS), *paper_routes(REPORTS)])),
]
