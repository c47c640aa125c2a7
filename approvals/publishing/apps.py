from django.apps import AppConfig


class PublishingConfig(AppConfig):
    name = "approvals.publishing"

    def ready(self) -> None:
        from approvals.publishing.panel import papers_of
        from approvals.publishing.rendering import render_filed_plan, render_letter
        from approvals.workflow.freezing import PLAN_DOCUMENT
        from approvals.workflow.hooks import submission_panels
        from approvals.workflow.kind import LETTER_DOCUMENT
        from portal.documents import renderers

        renderers.register(PLAN_DOCUMENT, render_filed_plan)
        renderers.register(LETTER_DOCUMENT, render_letter)
        submission_panels.add(lambda submission, user: {"papers": papers_of(submission, user)})
