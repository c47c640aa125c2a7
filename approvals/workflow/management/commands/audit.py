from typing import Any

from django.core.management import BaseCommand, CommandError

from portal.filings.audit import faults
from portal.filings.models import ChainHead


class Command(BaseCommand):
    help = "Verify the event chain, the copies of record and the stored documents."

    def handle(self, *args: Any, **options: Any) -> None:
        if found := list(faults()):
            raise CommandError("\n".join(found))
        head = ChainHead.objects.first() or ChainHead()
        self.stdout.write(f"The record is intact: {head.sequence} events, ending in {head.hash}")
