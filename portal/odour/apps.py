from django.apps import AppConfig


class OdourConfig(AppConfig):
    name = "portal.odour"

    def ready(self) -> None:
        from portal.odour import checks  # noqa: F401  (they register themselves)
        from portal.odour.assessment import assess
        from portal.odour.measurers import require_credentials
        from portal.odour.models import standards_in
        from portal.plans import hooks

        hooks.assess_odour.fill(lambda plan, municipality: assess(plan, standards_in(municipality)))
        hooks.require_credentials.fill(require_credentials)
