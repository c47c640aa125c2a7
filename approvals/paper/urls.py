from django.urls import include, path

from approvals.paper import views
from approvals.paper.claims import CLAIMS
from portal.filings.pages import action_routes

urlpatterns = [
    path("paper-permits/", views.paper_permits, name="paper-permits"),
    path("paper-permits/new/", views.new_permit, name="paper-permit-add"),
    path("paper-permits/<int:pk>/scan/", views.scan, name="paper-scan"),
    path("paper-permits/<int:pk>/attach-scan/", views.attach_scan, name="paper-attach-scan"),
    path("claims/", views.claim_list, name="claims"),
    path("claims/new/", views.new_claim, name="claim-add"),
    path("claims/<int:pk>/", views.claim_page, name="claim"),
    path("claims/<int:pk>/", include(action_routes(CLAIMS))),
]
