"""What an installation makes of an approved plan, and whether work can go on in it."""

import hashlib

import time_machine
from allauth.mfa.models import Authenticator
from allauth.mfa.utils import decrypt
from cryptography.x509 import load_pem_x509_certificates
from django.test import override_settings

from approvals.workflow.models import Submission
from portal.accounts.models import User
from portal.core.jobs import nudges_withheld
from portal.documents.signing.authority import issuer
from portal.documents.signing.checking import check_signatures, is_unaltered
from portal.filings import audit
from tests.acting import api, pages
from tests.installation.filer import PASSWORD


def main(pk, moment):
    hosts = override_settings(ALLOWED_HOSTS=["testserver"])
    with time_machine.travel(moment), hosts, nudges_withheld():
        operator = User.objects.get(username="operator")
        submission = Submission.objects.get(pk=pk)
        route = f"/api/v1/submissions/{submission.pk}/"
        document = api(operator).get(f"{route}document/").content
        roots = load_pem_x509_certificates(pages().get("/verify/roots.pem").content)
        checks = check_signatures(document, roots)
        reader = pages(operator)
        decision = {"password": PASSWORD, "reason": "The plant has closed."}
        return {
            "submission": api(operator).get(route).json(),
            "sha256": hashlib.sha256(document).hexdigest(),
            "trusted_boxes": [each.box for each in checks if each.trusted and is_unaltered(checks)],
            "signs_under_the_same_root": [issuer().certificate] == roots,
            "second_factors": len(
                [decrypt(each.data["secret"]) for each in Authenticator.objects.filter(type="totp")]
            ),
            "pages": sorted({reader.get(path).status_code for path in _pages_of(submission)}),
            "next_decision": api(operator).post(f"{route}seek-annulment/", decision).status_code,
            "faults": list(audit.faults()),
        }


def _pages_of(submission):
    plan = submission.facility.plan
    return [
        *(f"/submissions/{submission.pk}/{part}" for part in ("", "content/", "result/")),
        *(f"/plans/{plan.pk}/{part}" for part in ("", "layout/", "plan.json")),
        plan.runs.earliest("pk").get_absolute_url(),
        f"/register/{submission.pk}/",
    ]
