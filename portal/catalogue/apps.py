from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class CatalogueConfig(AppConfig):
    name = "portal.catalogue"
    verbose_name = gettext_lazy("Catalogue")
