from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "portal.runs"

    def ready(self) -> None:
        from portal.plans.hooks import plan_panels
        from portal.runs.panel import runs_of

        plan_panels.add(lambda draft: {"runs": runs_of(draft)})
