from django.urls import include, path

from approvals.publishing import views

_of_a_submission = [
    path("documents/", views.panel, name="submission-documents"),
    path("documents/retry/", views.retry, name="submission-document-retry"),
    path("document.pdf", views.signed_plan, name="submission-document"),
    path("counterparts/<int:number>.pdf", views.counterpart, name="submission-counterpart"),
    path("letters/<int:sequence>.pdf", views.letter, name="submission-letter"),
    path("approve-signed/", views.approve_signed, name="submission-approve-signed"),
]

urlpatterns = [
    path("submissions/<int:pk>/", include(_of_a_submission)),
    path("plans/<int:pk>/submit-signed/", views.submit_signed, name="plan-submit-signed"),
    path("verify/", views.verify, name="verify"),
    path("verify/roots.pem", views.roots, name="verify-roots"),
    path("verify/<uuid:reference>/", views.verify, name="verify-plan"),
]
