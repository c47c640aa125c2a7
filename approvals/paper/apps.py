from django.apps import AppConfig


class PaperConfig(AppConfig):
    name = "approvals.paper"

    def ready(self) -> None:
        from approvals.paper.claims import CLAIMS
        from portal.filings.machine import register

        register(CLAIMS)
