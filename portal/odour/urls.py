from django.urls import path

from portal.odour import views

urlpatterns = [
    path("odour-standards/", views.standards, name="odour-standards"),
    path("odour-standards/<int:pk>/", views.municipality_page, name="odour-standard"),
]
