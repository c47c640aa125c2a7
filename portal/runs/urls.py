from django.urls import include, path

from portal.runs import views
from portal.runs.result_pages import result_routes

_of_a_run = [
    path("", views.run_page, name="run"),
    path("cancel/", views.cancel, name="run-cancel"),
    path("compare/<int:other_pk>/", views.comparison, name="run-comparison"),
    path("cuts/", views.cuts, name="run-cuts"),
    path("cuts/<int:search_pk>/apply/", views.apply_cuts, name="run-cuts-apply"),
    *result_routes("run", views.visible_result),
]

urlpatterns = [
    path("plans/<int:pk>/calculate/", views.calculate, name="plan-calculate"),
    path("runs/<int:pk>/", include(_of_a_run)),
]
