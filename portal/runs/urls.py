from django.urls import include, path

from portal.runs import views, what_if_views
from portal.runs.result_pages import result_routes

_of_a_run = [
    path("", views.run_page, name="run"),
    path("cancel/", views.cancel, name="run-cancel"),
    path("compare/<int:other_pk>/", views.comparison, name="run-comparison"),
    path("cuts/", views.cuts, name="run-cuts"),
    path("cuts/<int:search_pk>/apply/", views.apply_cuts, name="run-cuts-apply"),
    path("what-if/", what_if_views.verdict, name="run-what-if"),
    path("what-if/map/", what_if_views.field_map, name="run-what-if-map"),
    path("what-if/keep/", what_if_views.keep, name="run-what-if-keep"),
    *result_routes("run", views.visible_result),
]

urlpatterns = [
    path("plans/<int:pk>/calculate/", views.calculate, name="plan-calculate"),
    path("runs/<int:pk>/", include(_of_a_run)),
]
