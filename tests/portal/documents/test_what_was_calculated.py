"""The plan's PDF says what was calculated, and is the PDF/A that it claims to be."""

import pytest

from approvals.workflow.kind import PLANS
from portal.core.clock import anniversary, today
from portal.documents.tasks import prepare_document
from tests.acting import edit, submit
from tests.cases import add_case
from tests.plans import CM_PER_G_S, TLVC, add_worked_stack
from tests.portal.documents.pdfs import page_texts, pdfa_faults


def everything(plan):
    plan["enterprise"]["settlement_distance_m"] = 450
    corners = ((0, 330), (200, 330), (0, 600))
    plan["layout"]["zones"] = [{"name": "Park", "kind": "park", "x": x, "y": y} for x, y in corners]
    plan["layout"]["receptors"][0]["x"] = 600
    releases, rate = plan["releases"], {"release": 1, "basis": "Measured"}
    releases["rates"] += [rate | {"code": "0303", "g_s": 0.01}, rate | {"code": "0333", "g_s": 0}]
    releases["devices"][0] |= {"design_pct": 99, "promised_by": str(anniversary(today(), 1))}
    inputs = {
        "measured_g_s": 0.5,
        "efficiency_during_test_pct": 0,
        "load_pct": 60,
        "hours_year": 2000,
    }
    tested = {"release": 1, "code": "0301", "method": "release-from-stack-test", "inputs": inputs}
    plan["workings"] = {"rates": [tested]}
    releases["rates"][0] |= {"g_s": 60, "basis": "Measured"}


@pytest.mark.once
def test_the_pdf_says_what_was_calculated(cast, tmp_path):
    submission = submit(add_case(cast.operator, "efficiency", everything))
    prepare_document(submission.document_id)
    PLANS.carry_out(cast.ministry, submission, "approve", accept_temporary_rates=True)
    prepare_document(submission.document_id)
    revisions = [each.read() for each in submission.document.revisions.order_by("number")]
    assert (len(revisions), pdfa_faults(tmp_path, *revisions)) == (3, [])

    text = " ".join(page_texts(revisions[-1]))
    assert "6003" not in text  # 0333 is listed at 0 g/s, so its groups were not judged
    assert "at full load" not in text
    assert "A test at 60 per cent load" in text
    assert "is over its limit outside the site's boundary" in text
    assert "emits 60 g/s of 2908" in text
    assert "not yet working; promised by" in text
    assert "nearest populated area, m 450" in text
    assert "is stated to lie 450 m" in text
    [annex_8] = (page for page in page_texts(revisions[-1]) if "worst sensitive place" in page)
    assert annex_8.count(" Park ") == 3  # nearer than the houses, for each emitted substance
    assert "Zone of exposure. Each source's reaches" in text


@pytest.mark.once
def test_the_summary_does_not_say_complies_alone_while_a_stack_is_unbuilt(cast):
    raised = {"height_m": 60, "height_today_m": 35}
    plan = add_worked_stack(cast.operator, 50)
    submission = submit(edit(plan, lambda data: data["layout"]["sources"][0].update(raised)))
    prepare_document(submission.document_id)
    pdf = submission.document.latest().read()
    summary = next(page for page in page_texts(pdf) if "The emissions comply" in page)
    assert "with the cautious value the plan would exceed" in summary
    assert "still to be raised, in metres: e-1 (Stack) 35 → 60" in summary
    assert f"would be {50 * CM_PER_G_S / TLVC:.2f}" in summary


@pytest.mark.once
def test_notices_and_temporary_rates_give_names_beside_codes(cast):
    def promised_and_under_a_background(plan):
        # The stack's 0.093 is under the TLVC of 0.5 with a fifth of 0.43, and over it with all.
        plan["background"] |= {"letter": "No. 7", "figures": [{"code": "0330", "mg_m3": 0.43}]}
        plan["enterprise"]["status"] = "construction"
        device = {"release": 1, "code": "0330", "name": "Scrubber", "actual_pct": 50}
        plan["releases"]["devices"] = [device | {"promised_by": str(anniversary(today(), 1))}]

    submission = submit(edit(add_worked_stack(cast.operator), promised_and_under_a_background))
    prepare_document(submission.document_id)
    text = " ".join(page_texts(submission.document.latest().read()))
    assert "0330 Sulphur dioxide complies with a fifth" in text
    assert "source e-1 (Stack) emits 12" in text
