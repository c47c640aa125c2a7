from django.urls import include, path

from approvals.analysis import views
from portal.runs.result_pages import result_routes

urlpatterns = [
    path("submissions/<int:pk>/result/", views.submission_result, name="filed"),
    path("submissions/<int:pk>/result/", include(result_routes("filed", views.visible_result))),
    path("submissions/<int:pk>/recalculation/", views.recalculation, name="recalculation"),
    path("cumulative/", views.new_map, name="cumulative-maps"),
    path("cumulative/<int:pk>/", views.cumulative_map, name="cumulative-map"),
    path("cumulative/<int:pk>/", include(result_routes("cumulative", views.visible_map))),
]
