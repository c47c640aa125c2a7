import os
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.management import BaseCommand, CommandError
from django.db import transaction
from django.utils import timezone

from approvals.demo import batumi, odour, small_plants
from approvals.demo.building import add_plan
from approvals.demo.cast import MARKER, add_cast
from approvals.demo.ground import add_ground
from approvals.demo.history import write_history
from approvals.demo.measurers import add_credentials
from approvals.demo.reports import add_reports
from approvals.demo.stack_tests import add_stack_tests
from portal.accounts.models import User
from portal.core import clock
from portal.core.jobs import nudges_withheld
from portal.documents.models import Document
from portal.ground.models import Dataset
from portal.notices.models import Notice
from portal.plans.actions import commission


class Command(BaseCommand):
    help = "Load fictional data into an empty installation, once."

    def handle(self, *args: Any, **options: Any) -> None:
        if settings.PRODUCTION:
            raise CommandError("The demo does not load into production.", returncode=2)
        if User.objects.filter(email__endswith=f"@{MARKER}").exists():
            return
        if User.objects.exists():
            raise CommandError(
                "This installation has real users. Give the demo its own TLVE_DATA_DIR.",
                returncode=2,
            )
        self.stdout.write("Loading the demo. The first time, this also compiles the kernel.")
        with transaction.atomic(), nudges_withheld():
            _load(make_password(os.environ.get("TLVE_DEMO_PASSWORD", "demo")))


def _load(password_hash: str) -> None:
    cast = add_cast(password_hash)
    if not Dataset.objects.exists():
        add_ground()
    for name, town, data in (
        (batumi.NAME, "Batumi", batumi.PLAN),
        (small_plants.RUSTAVI_NAME, "Rustavi", small_plants.rustavi()),
    ):
        plan = add_plan(cast["operator"], name, town, data)
        commission(cast["operator"], plan.facility, cast["consultant"].seats[0].organisation)
    laboratory, judge, _lapsed = add_credentials(cast)
    with clock.set_to(timezone.now() - timedelta(days=200)):
        odour.add_standards(cast["ajara"])
    write_history(cast, odour.food_plant_section(laboratory, judge))
    add_stack_tests(cast)
    add_reports(cast)

    now = timezone.now()
    Notice.objects.update(mailed_at=now, read_at=now)
    # The history's documents would keep the workers busy for minutes, so the scheduler leaves
    # them alone and each is prepared when someone first asks for it.
    Document.objects.update(touched_at=now + timedelta(days=36_500))
