"""An organisation's corrections to the reading of a table, kept for the next with its headers."""

from typing import Any

from django.utils import timezone

from portal.accounts.access import organisation_ids, seats
from portal.accounts.models import Role, User
from portal.core.digests import digest_of
from portal.plans.models import Facility, ImportCorrection
from portal.tables.source_headers import header_rows, header_stacks, joined
from portal.tables.source_layout import Layout
from portal.tables.table import Table


def corrected(user: User, table: Table, detected: Layout) -> Layout | None:
    """The layout as the person's organisation last corrected it, if it has."""
    known = ImportCorrection.objects.filter(
        organisation__in=_preparing_for(user), headers_sha256=_digest(table, detected)
    )
    if latest := known.order_by("updated_at").last():
        return Layout(first_row=detected.first_row, columns=latest.columns, units=latest.units)
    return None


def remember(user: User, facility: Facility, table: Table, detected: Layout, used: Layout) -> None:
    """Keep what differs from the reader's own layout. Going back to that forgets the correction."""
    digest, own = _digest(table, detected), _preparing_for(user)
    firms = facility.commissions.current().values_list("organisation", flat=True)
    organisation = next((each for each in (facility.operator_id, *firms) if each in own), None)
    if not digest or organisation is None:
        return
    key: dict[str, Any] = {"organisation_id": organisation, "headers_sha256": digest}
    if (used.columns, used.units) == (detected.columns, detected.units):
        ImportCorrection.objects.filter(**key).delete()
    else:
        chosen = {"columns": used.columns, "units": used.units, "updated_at": timezone.now()}
        ImportCorrection.objects.update_or_create(chosen, **key)


def _preparing_for(user: User) -> list[int]:
    return organisation_ids(seats(user, Role.PREPARE, Role.SIGN))


def _digest(table: Table, layout: Layout) -> str:
    """Of all the headers, since a lone "Height" may be in feet in one form and not in the next."""
    headers = [joined(each) for each in header_stacks(table, header_rows(table, layout.first_row))]
    return digest_of(headers) if any(headers) else ""
