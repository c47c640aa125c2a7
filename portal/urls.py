"""Each app keeps its pages in `urls.py` and its API routes in `api.py`."""

from django.contrib import admin
from django.urls import include, path

from portal.shell.api_reference import reference, schema
from portal.shell.health import health
from portal.shell.metrics import metrics

# Named by text, because this package may not import `approvals`.
_APPS = (
    "portal.accounts",
    "portal.notices",
    "portal.odour",  # before plans, whose general page of a section would take its address
    "portal.plans",
    "portal.runs",
    "portal.documents",
    "approvals.workflow",
    "approvals.publishing",
    "approvals.analysis",
    "approvals.register",
    "portal.credentials",
    "approvals.monitoring",
    "approvals.paper",
    "approvals.solvents",
    "approvals.reports",
    "approvals.dashboard",
)

handler404 = "portal.web.api.not_found"

urlpatterns = [
    path("healthz", health, name="health"),
    path("metrics", metrics, name="metrics"),
    path("admin/", admin.site.urls),
    path("accounts/", include("allauth.urls")),
    path("api/v1/schema/", schema, name="schema"),
    path("api/v1/docs/", reference, name="api-reference"),
    path("api/v1/", include("portal.catalogue.api")),
    path("api/v1/", include("portal.ground.api")),
    path("api/v1/", include("portal.filings.api")),
    *(path("api/v1/", include(f"{app}.api")) for app in _APPS),
    *(path("", include(f"{app}.urls")) for app in _APPS),
]
