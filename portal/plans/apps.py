from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class PlansConfig(AppConfig):
    name = "portal.plans"
    verbose_name = gettext_lazy("Plans")
