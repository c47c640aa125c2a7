from django.urls import include, path

from approvals.monitoring import views
from approvals.monitoring.kind import STACK_TESTS
from portal.filings.pages import action_routes

_of_a_test = [
    path("", views.stack_test, name="stack-test"),
    path("edit/", views.revise, name="stack-test-edit"),
    path("discard/", views.discard, name="stack-test-discard"),
    *action_routes(STACK_TESTS),
    path("use/", views.as_basis, name="stack-test-use"),
    path("measurement.pdf", views.protocol, {"kind": "measurement"}, name="measurement-protocol"),
    path("test.pdf", views.protocol, {"kind": "test"}, name="test-protocol"),
]

urlpatterns = [
    path("stack-tests/", views.stack_tests, name="stack-tests"),
    path("stack-tests/readings.xlsx", views.readings_template, name="readings-template"),
    path("stack-tests/new/<int:commission_pk>/", views.start, name="stack-test-add"),
    path("stack-tests/<int:pk>/", include(_of_a_test)),
    path("facilities/<int:pk>/monitoring/", views.facility_page, name="monitoring"),
    path(
        "facilities/<int:pk>/monitoring/<int:commission_pk>/end/",
        views.end_control,
        name="control-end",
    ),
]
