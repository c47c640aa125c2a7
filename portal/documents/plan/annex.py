from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from portal.catalogue.extract import Extract
from portal.documents.plan.amounts import PrintedWorking
from portal.documents.plan.tables import Table


@dataclass(frozen=True)
class Annex:
    number: int
    title: str
    table: Table
    notes: Sequence[str] = ()
    landscape: bool = False
    lead: Sequence[str] = ()  # paragraphs before the table
    workings: Sequence[PrintedWorking] = ()

    @property
    def label(self) -> str:
        return _("Annex {number}").format(number=self.number)


def unconfirmed_note(catalogue: Extract) -> list[str]:
    """One note, or none. It goes wherever a TLVC is shown or judged against."""
    if not catalogue.unconfirmed:
        return []
    note = _(
        "The catalogue's values for {codes} have not been confirmed against Georgia's official "
        "order. Every share of TLVC that rests on them is provisional."
    )
    return [note.format(codes=", ".join(catalogue.unconfirmed))]
