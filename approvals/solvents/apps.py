from django.apps import AppConfig


class SolventsConfig(AppConfig):
    name = "approvals.solvents"

    def ready(self) -> None:
        from approvals.solvents.kind import SOLVENT_REPORTS
        from portal.filings.machine import register

        register(SOLVENT_REPORTS)
