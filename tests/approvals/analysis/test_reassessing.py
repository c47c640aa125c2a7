import pytest

from approvals.analysis.models import Reassessment
from approvals.analysis.reassessing import is_reassessing, queue_reassessments
from portal.catalogue.models import Substance
from tests.acting import api, approve, decide, pages, submit, work_off
from tests.cases import add_case


def listed(user):
    while is_reassessing():
        queue_reassessments()
        work_off(Reassessment)
    rows = api(user).get("/api/v1/reassessments/").json()["results"]
    return {row["facility"]: row["share"] or row["error"] for row in rows}


def test_the_dashboard_lists_plans_that_a_change_would_turn(cast, settings):
    gas, dusts = (
        approve(cast, submit(add_case(cast.operator, n))) for n in ("no-houses", "two-dusts")
    )
    assert listed(cast.ministry) == {}
    assert "would now differ" not in pages(cast.ministry).get("/dashboard/").text

    settings.TOTAL_DUST = True
    assert "still waiting" in pages(cast.ministry).get("/dashboard/").text
    assert listed(cast.ministry) == {"two-dusts": pytest.approx(1.936, abs=0.002)}
    assert dusts.number in pages(cast.ministry).get("/dashboard/").text
    assert listed(cast.ajara) == {}

    decide(cast.ministry, dusts, "annul")
    Substance.objects.filter(code="0301").update(tlvc_single=0.1)
    assert listed(cast.ministry) == {"no-houses": pytest.approx(2 * 0.762, abs=0.002)}
    Substance.objects.filter(code="0301").delete()
    assert "not in the catalogue" in listed(cast.ministry)["no-houses"]
    assert gas.limits.get().share == pytest.approx(0.762, abs=0.001)
