"""A fictional laboratory's accreditation and two odour judges, through the register's actions."""

import io
from datetime import timedelta
from decimal import Decimal

from django.core.files.base import ContentFile
from django.utils import timezone
from PIL import Image, ImageDraw

from approvals.demo.cast import add_person
from portal.accounts.models import Organisation, User
from portal.core import clock
from portal.core.clock import today
from portal.credentials import applying, keeping, rules
from portal.credentials.kinds import APPLICATIONS
from portal.credentials.models import Credential, Step


def scanned_paper() -> "ContentFile[bytes]":
    page, file = Image.new("L", (300, 120), "white"), io.BytesIO()
    ImageDraw.Draw(page).text((20, 50), "A fictional supporting document")
    page.save(file, "PNG")
    return ContentFile(file.getvalue(), "evidence.png")


def issue(keeper: User, applicant: User, laboratory: Organisation | None = None) -> Credential:
    """Apply, pass, pay and be granted, all on the clock's day."""
    application = applying.apply_for_issue(
        applicant,
        [scanned_paper()],
        laboratory,
        name=str(laboratory or applicant),
        born_on=today() - timedelta(days=35 * 365),
    )
    for step in rules.steps_of(application):
        outcome = {"amount_gel": Decimal(50)} if step == Step.FEE else {"passed": True}
        reference = f"DEMO-{application.pk}"
        keeping.record(keeper, application, step=step, day=today(), reference=reference, **outcome)
    credential = APPLICATIONS.carry_out(keeper, application, "grant").credential
    assert credential is not None
    return credential


def add_credentials(cast: dict[str, User]) -> list[Credential]:
    """The laboratory's, a valid judge's, and one that lapsed about half a year ago."""
    holders = (
        (900, cast["lab"], cast["lab"].seats[0].organisation),
        (400, add_person("judge1", "Eka Specimenidze", "!"), None),
        (2000, add_person("judge2", "Zaza Lapsedze", "!"), None),
    )
    credentials = []
    for days_ago, applicant, laboratory in holders:
        with clock.set_to(timezone.now() - timedelta(days=days_ago)):
            credentials.append(issue(cast["ministry"], applicant, laboratory))
    return credentials
