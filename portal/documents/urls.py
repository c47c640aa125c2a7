from django.urls import include, path

from portal.documents import views

_FOR_SIGNING = {"for_signing": True}

_of_a_plan = [
    path("preview/", views.preview, name="plan-preview"),
    path("preview.pdf", views.preview_file, name="plan-preview-file"),
    path("signing-copy/", views.preview, _FOR_SIGNING, name="plan-signing-copy"),
    path("signing-copy.pdf", views.preview_file, _FOR_SIGNING, name="plan-signing-copy-file"),
    path("annexes.xlsx", views.annexes, name="plan-annexes"),
]

urlpatterns = [path("plans/<int:pk>/", include(_of_a_plan))]
