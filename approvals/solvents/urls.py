from django.urls import include, path

from approvals.solvents import views
from approvals.solvents.kind import SOLVENT_REPORTS
from portal.filings.pages import filing_routes

urlpatterns = [
    path("facilities/<int:pk>/solvents/", views.facility_page, name="solvents"),
    path("facilities/<int:pk>/solvents/report/", views.new_report, name="solvent-report-add"),
    path("solvent-reports/<int:pk>/records.json", views.records, name="solvent-records"),
    path("solvent-reports/<int:pk>/", include(filing_routes(SOLVENT_REPORTS))),
]
