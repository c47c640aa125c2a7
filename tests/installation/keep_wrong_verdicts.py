"""Files plans that release 1.0.0 passed and today's rules do not.

`releases/wrong-verdicts/1.0.0.tar.xz` holds the data folder and the backup that this left when it
ran in that release's code, through `tests.installation.inside`.
"""

from django.contrib.auth.hashers import make_password

from approvals.demo.cast import add_cast
from approvals.workflow.models import Limit
from portal.documents.models import Document
from portal.jobs import nudges_withheld
from tests.acting import PASSWORD, decide, submit, work_off
from tests.cases import add_case


def planned_filter(plan):
    plan["releases"]["devices"][0] |= {"name": "Planned abatement", "design_pct": 99}


def in_degrees(plan):
    plan["layout"]["sources"][0] |= {"x": 45.0262, "y": 41.5381}


def main():
    cast = add_cast(make_password(PASSWORD))
    changes = {"efficiency": planned_filter, "coal": in_degrees}
    with nudges_withheld():
        for name in ("mixed-settling", "grain-dust", "efficiency", "coal", "two-dusts"):
            decide(
                cast["ministry"],
                submit(add_case(cast["operator"], name, changes.get(name))),
                "approve",
            )
        first = Document.objects.earliest("pk")
        Document.objects.exclude(pk=first.pk).update(state=Document.State.FAILED)
        work_off(Document)
        Document.objects.exclude(pk=first.pk).update(state=Document.State.QUEUED)
        submit(add_case(cast["operator"], "near-houses"))
    return list(
        Limit.objects.order_by("pk").values_list("submission__name", "code", "g_s", "share")
    )
