from django.urls import path

from approvals.register import views

urlpatterns = [
    path("register/", views.register, name="register"),
    path("register/near/", views.near, name="register-near"),
    path("register/<int:pk>/", views.entry, name="register-entry"),
]
