"""Appends to the chain what the first release kept outside it. No earlier link changes.

Like a migration, this is frozen: it spells out the hash, and calls nothing that may change.
"""

from datetime import UTC, datetime

from django.utils import timezone

from portal.core.digests import canonical_json, digest_of, sha256


def as_recorded(name, value):
    if name.endswith("_json"):
        return sha256(value)
    return value.astimezone(UTC).isoformat() if isinstance(value, datetime) else str(value or "")


def carry_over(apps, event_model, kind, filing, recorded, documents=()):
    """The event names nobody and bears the upgrade's time: the chain vouches only from then on."""
    head, _ = apps.get_model("filings", "ChainHead").objects.get_or_create(pk=1)
    signatures = apps.get_model("documents", "Signature").objects.filter(
        document__in=[each for each in documents if each]
    )
    details = canonical_json(
        {
            "standing": {
                name: as_recorded(name, getattr(filing, name)) for name in recorded.split()
            },
            "signatures": list(signatures.order_by("pk").values_list("document", "field", "user")),
        }
    )
    at, previous, sequence = timezone.now(), head.hash, head.sequence + 1
    link = [previous, sequence, f"{kind}:{filing.pk}", "carry-over", at.astimezone(UTC).isoformat()]
    head.sequence, head.hash = sequence, digest_of([*link, None, "", None, "", details])
    head.save()
    apps.get_model(event_model).objects.create(
        filing_id=filing.pk,
        sequence=sequence,
        action="carry-over",
        at=at,
        details_json=details,
        previous_hash=previous,
        hash=head.hash,
    )
