from importlib import import_module

from django.apps import AppConfig


class WorkflowConfig(AppConfig):
    name = "approvals.workflow"

    def ready(self) -> None:
        import_module("approvals.workflow.checks")
        from approvals.workflow.feedback import Feedback
        from approvals.workflow.kind import PLANS
        from approvals.workflow.nearby import nearest_in_force
        from approvals.workflow.outlook import outlook_of
        from portal.filings.machine import register
        from portal.plans.hooks import has_been_filed, nearest_approved, plan_panels, section_panels

        register(PLANS)
        has_been_filed.fill(lambda facility: facility.submissions.exists())
        nearest_approved.fill(nearest_in_force)
        plan_panels.add(lambda draft: {"feedback": Feedback(draft)})
        section_panels.add(lambda draft, names: {"feedback": Feedback(draft, names)})
        plan_panels.add(lambda draft: {"outlook": outlook_of(draft.facility.plan)})
