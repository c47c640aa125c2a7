from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "approvals.reports"

    def ready(self) -> None:
        from approvals.register import hooks
        from approvals.reports import panels
        from approvals.reports.kind import REPORTS
        from portal.filings.machine import register

        register(REPORTS)
        hooks.entry_panels.add(panels.on_entry)
        hooks.near_panels.add(panels.on_map)
