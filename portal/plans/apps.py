from django.apps import AppConfig
from django.utils.translation import gettext, gettext_lazy

from calculations.findings import Finding


class PlansConfig(AppConfig):
    name = "portal.plans"
    verbose_name = gettext_lazy("Plans")

    def ready(self) -> None:
        Finding.translate = gettext
