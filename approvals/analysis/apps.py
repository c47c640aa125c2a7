from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "approvals.analysis"

    def ready(self) -> None:
        from approvals.analysis import neighbours, panels
        from approvals.register.hooks import exceeded_together
        from approvals.workflow import hooks, reservations

        hooks.submission_panels.add(panels.of_a_submission)
        hooks.signing_panels.add(panels.before_signing)
        hooks.review_fields.add(panels.in_the_review)
        hooks.after_filing.fill(neighbours.together_with)
        exceeded_together.fill(neighbours.exceeded_together)
        reservations.FROM_ABOVE.append(neighbours.joint_reservations)
