from typing import Any

from django.core.management import BaseCommand, CommandError

from approvals.workflow.audit import faults
from approvals.workflow.models import ChainHead


class Command(BaseCommand):
    help = "Verify the event chain, the copies of record and the stored documents."

    def handle(self, *args: Any, **options: Any) -> None:
        if found := list(faults()):
            raise CommandError("\n".join(found))
        head = ChainHead.objects.first() or ChainHead()
        self.stdout.write(f"The record is intact: {head.sequence} events, ending in {head.hash}")
