from django.urls import include, path

from approvals.workflow.kind import PLANS
from approvals.workflow.views import lists, reading, reviewing, signing
from portal.filings.pages import action_routes

_of_a_submission = [
    path("", reading.submission_page, name="submission"),
    path("content/", reading.filed_content, name="submission-content"),
    path("snapshot.json", reading.snapshot_file, name="submission-snapshot"),
    path("assign/", reviewing.assign, name="submission-assign"),
    path("propose/", reviewing.propose, name="submission-propose"),
    path("comment/", reviewing.comment, name="submission-comment"),
    path("comments/<int:comment_pk>/", reviewing.answer, name="submission-answer"),
    path("restart/", reviewing.restart, name="submission-restart"),
    *action_routes(PLANS),
]

urlpatterns = [
    path("", lists.home, name="home"),
    path("queue/", lists.queue, name="queue"),
    path("plans/<int:pk>/sign/", signing.check_and_sign, name="plan-sign"),
    path("submissions/", lists.submissions, name="submissions"),
    path("submissions/<int:pk>/", include(_of_a_submission)),
]
