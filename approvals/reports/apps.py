from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ReportsConfig(AppConfig):
    name = "approvals.reports"

    def ready(self) -> None:
        from approvals.register import hooks
        from approvals.reports import outdating, panels
        from approvals.reports.kind import REPORTS
        from portal.filings.machine import register
        from portal.filings.models import appended

        register(REPORTS)
        appended.connect(outdating.after_events)
        post_migrate.connect(outdating.after_upgrade, self)
        hooks.entry_panels.add(panels.on_entry)
        hooks.near_panels.add(panels.on_map)
