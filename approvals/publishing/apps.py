from django.apps import AppConfig


class PublishingConfig(AppConfig):
    name = "approvals.publishing"

    def ready(self) -> None:
        from approvals.publishing.rendering import render_filed_plan, render_letter
        from approvals.workflow.decisions import LETTER_DOCUMENT
        from approvals.workflow.filing import PLAN_DOCUMENT
        from portal.documents import renderers

        renderers.register(PLAN_DOCUMENT, render_filed_plan)
        renderers.register(LETTER_DOCUMENT, render_letter)
