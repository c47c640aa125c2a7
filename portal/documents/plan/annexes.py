"""The plan's annexes. To add one, write a function that returns an Annex and list it here."""

from collections.abc import Callable

from portal.documents.plan import annex_basics, annex_inventory, annex_limits, annex_odour
from portal.documents.plan.annex import Annex
from portal.documents.plan.dossier import Dossier
from portal.tables.writing import write_workbook

# An annex that does not apply to a plan returns None.
ANNEXES: tuple[Callable[[Dossier], Annex | None], ...] = (
    annex_basics.enterprise,
    annex_basics.climate,
    annex_basics.substances,
    annex_inventory.release_sources,
    annex_inventory.emission_sources,
    annex_inventory.trapping_devices,
    annex_inventory.balance,
    annex_limits.dispersion,
    annex_limits.by_source,
    annex_limits.for_the_enterprise,
    annex_odour.odour,
)


def annexes_of(dossier: Dossier) -> list[Annex]:
    return [annex for build in ANNEXES if (annex := build(dossier))]


def annex_workbook(dossier: Dossier) -> bytes:
    return write_workbook(
        {
            annex.label: [
                [annex.title],
                *annex.table.sheet_rows(),
                [],
                *([note] for note in (*annex.lead, *annex.notes)),
            ]
            for annex in annexes_of(dossier)
        }
    )
