from django.urls import path

from portal.odour import section, views

urlpatterns = [
    path("plans/<int:pk>/odour/", section.edit_odour, name="plan-odour"),
    path("odour-standards/", views.standards, name="odour-standards"),
    path("odour-standards/<int:pk>/", views.municipality_page, name="odour-standard"),
]
