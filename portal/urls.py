"""Each app keeps its pages in `urls.py` and its API routes in `api.py`."""

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView

from portal.web.health import health

# Named by text, because this package may not import `approvals`.
_APPS = (
    "portal.accounts",
    "portal.notices",
    "portal.plans",
    "portal.runs",
    "portal.documents",
    "approvals.workflow",
    "approvals.publishing",
    "approvals.analysis",
    "approvals.register",
    "portal.credentials",
    "approvals.monitoring",
    "approvals.dashboard",
)

urlpatterns = [
    path("healthz", health, name="health"),
    path("admin/", admin.site.urls),
    path("accounts/", include("allauth.urls")),
    path("api/v1/schema/", login_not_required(SpectacularAPIView.as_view()), name="schema"),
    path("api/v1/", include("portal.catalogue.api")),
    *(path("api/v1/", include(f"{app}.api")) for app in _APPS),
    *(path("", include(f"{app}.urls")) for app in _APPS),
]
