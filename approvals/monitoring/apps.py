from django.apps import AppConfig


class MonitoringConfig(AppConfig):
    name = "approvals.monitoring"

    def ready(self) -> None:
        from approvals.monitoring.kind import STACK_TESTS
        from portal.filings.machine import register

        register(STACK_TESTS)
