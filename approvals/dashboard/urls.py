from django.urls import path

from approvals.dashboard import views

urlpatterns = [
    path("dashboard/", views.dashboard, name="dashboard"),
    path("dashboard/facilities/", views.facilities, name="facilities"),
    path("dashboard/catalogue-impact/", views.catalogue_impact, name="catalogue-impact"),
]
