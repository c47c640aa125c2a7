from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "approvals.analysis"

    def ready(self) -> None:
        from approvals.analysis.filed import filed_result
        from approvals.workflow.hooks import submission_panels

        submission_panels.add(lambda submission, user: {"calculated": filed_result(submission)})
