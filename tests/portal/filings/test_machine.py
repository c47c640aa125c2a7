"""What a kind of filing gets from its table."""

import pytest
from django.test import RequestFactory

from approvals.monitoring.kind import STACK_TESTS
from approvals.monitoring.models import StackTest
from approvals.workflow.article_4 import APPROVED, ARTICLE_4, PlanAction
from approvals.workflow.asks import REASONS
from approvals.workflow.kind import PLANS
from approvals.workflow.parties import ministry
from approvals.workflow.serializers import SubmissionSerializer
from portal.accounts.tokens import issue_token
from portal.filings.api import FilingViewSet
from portal.filings.audit import faults
from portal.filings.machine import KINDS
from portal.filings.pages import action_routes, filing_routes
from portal.filings.papers import render_content
from portal.filings.table import Transition
from tests.acting import api, approve, fresh, pages, submit
from tests.approvals.monitoring.conftest import kiln  # noqa: F401
from tests.portal.credentials.acting import SIGNED, act, apply
from tests.portal.documents.pdfs import page_texts


def with_row(monkeypatch, **more):
    row = PlanAction(
        "warn",
        (Transition(APPROVED, APPROVED, (ministry,)),),
        asks=REASONS,
        button="Give a warning",
        done="Warned",
        headline="{plan} has a warning",
        **more,
    )
    monkeypatch.setattr(PLANS, "actions", (*ARTICLE_4, row))


def test_one_row_gives_an_action_its_button_route_rights_event_and_notice(
    cast, rustavi, monkeypatch
):
    submission = approve(cast, submit(rustavi))
    with_row(monkeypatch)
    assert "warn/" in [str(route.pattern) for route in action_routes(PLANS)]
    assert "Give a warning" in pages(cast.ministry).get(submission.get_absolute_url()).text
    assert "Give a warning" not in pages(cast.operator).get(submission.get_absolute_url()).text

    class Routes(FilingViewSet):
        kind, serializer_class = PLANS, SubmissionSerializer

    def post(user, **given):
        token = {"Authorization": f"Token {issue_token(user, 'test')}"}
        request = RequestFactory().post("/", given, headers=token)
        return Routes.as_view({"post": "warn"})(request, pk=submission.pk).status_code

    assert post(cast.rival, reason="Dust.", **SIGNED) == 404
    assert post(cast.operator, reason="Dust.", **SIGNED) == 403
    assert post(cast.ministry, reason="Dust.", password="wrong") == 400
    assert post(cast.ministry, **SIGNED) == 400
    assert post(cast.ministry, reason="Dust.", **SIGNED) == 200
    assert submission.events.last().get_action_display() == "Warned"
    notice = cast.operator.notices.first()
    assert (str(notice), notice.body) == (f"{submission} has a warning", ["Reason: Dust."])
    assert list(faults()) == []


def test_an_effect_that_records_nothing_changes_nothing(cast, rustavi, monkeypatch):
    def forgetful(step):
        step.filing.annulment_sought = True
        step.filing.save()

    submission = approve(cast, submit(rustavi))
    with_row(monkeypatch, effect=forgetful)
    with pytest.raises(RuntimeError, match="did not call"):
        PLANS.carry_out(cast.ministry, submission, "warn", reason="Dust.")
    assert not fresh(submission).annulment_sought


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_table_is_well_formed(kind):
    names = [row.name for row in kind.actions]
    assert len(set(names)) == len(names)
    for row in kind.actions:
        assert len(row.name) <= kind.event_model._meta.get_field("action").max_length
        assert set(row.asks.form().fields) == set(row.asks.serializer().fields)
        for each in row.transitions:
            assert {each.source or each.target, each.target} <= set(kind.states.values)


def test_an_application_waits_in_its_keepers_queue_until_it_is_closed(cast):
    def waiting(user):
        return [each["id"] for each in api(user).get("/api/v1/queue/other-filings/").json()]

    application = apply(cast.rival)
    assert (waiting(cast.ministry), waiting(cast.ajara)) == ([application.data["id"]], [])
    assert f"/applications/{application.data['id']}/" in pages(cast.ministry).get("/queue/").text
    act(cast.rival, application, "withdraw")
    assert waiting(cast.ministry) == []


def test_the_plain_page_shows_a_filings_content_papers_actions_and_history(cast, kiln):  # noqa: F811
    request, pk = RequestFactory().get("/"), kiln.file(1000, place="The upper port")["id"]
    request.user = cast.lab
    route = filing_routes(STACK_TESTS)[0]
    page = route.callback(request, pk=pk, **route.default_args).text
    for expected in ("The upper port", "Test protocol", f"/{pk}/withdraw/", "Ketevan Probadze"):
        assert expected in page


@pytest.mark.once
def test_the_plain_paper_holds_the_content_and_its_signers_body(cast, kiln):  # noqa: F811
    kiln.file(1000, place="The upper port")
    test = StackTest.objects.get()
    text = " ".join(page_texts(render_content(test.test_protocol, test, "Plain", ["laboratory"])))
    for expected in ("Plain", "The upper port", test.number, test.laboratory.name):
        assert expected in text
