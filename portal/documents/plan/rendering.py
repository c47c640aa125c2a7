"""Putting the plan's PDF together."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils import translation
from django.utils.translation import gettext as _

from calculations.dispersion.result import Result
from calculations.dispersion.site import Site
from portal.core.digests import sha256
from portal.documents.plan import maps
from portal.documents.plan.amounts import rates_table, workings_of
from portal.documents.plan.analysis import findings
from portal.documents.plan.annex import unconfirmed_note
from portal.documents.plan.annexes import annexes_of
from portal.documents.plan.dispersion import report_tables
from portal.documents.plan.dossier import Dossier
from portal.documents.plan.outline import outline_of
from portal.documents.plan.strips import Strips
from portal.documents.plan.underlay import Underlay, with_pictures_apart
from portal.documents.typesetting import Attachment, typeset
from portal.plans.coordinates import Frame
from portal.plans.ground_wording import ground_context
from portal.plans.models import Upload
from portal.plans.snapshot import Snapshot
from portal.runs.statements import deciding_doubts, excess_statements


def render_plan(
    snapshot: Snapshot,
    result: Result | None,
    reference: UUID | None = None,
    number: str = "",
    filed_at: datetime | None = None,
) -> bytes:
    """Without a reference this is a preview: watermarked, and with no field to sign."""
    with translation.override(snapshot.plan.narrative.language):
        dossier, snapshot_json = Dossier(snapshot, result), snapshot.to_json()
        frame = Frame.of(snapshot.plan)
        ground = Underlay(frame.plane) if frame else None
        assets = _drawings(snapshot, ground)
        attachments = []
        context = _context(dossier) | {
            "number": number,
            "filed_at": filed_at,
            "is_preview": reference is None,
            "snapshot_sha256": sha256(snapshot_json),
        }
        if site := snapshot.site:
            description = _("The input of the dispersion calculation")
            attachments.append(Attachment("site.json", description, site.model_dump_json()))
            if result:
                context["report"] = report_tables(dossier, site, result)
                context["findings"] = findings(dossier, result)
                context["maps"] = _field_maps(dossier, site, result, assets, ground)
                if context["exposure_m"]:
                    assets["exposure.svg"] = maps.exposure_scheme(site, result, ground)
        description = _("The plan with the catalogue values that it used")
        attachments.append(Attachment("snapshot.json", description, snapshot_json))
        return typeset(
            "documents/plan/plan.html",
            context,
            reference=reference,
            assets=with_pictures_apart(assets),
            attachments=attachments,
            strips=Strips(),
        )


def _context(dossier: Dossier) -> dict[str, Any]:
    snapshot, result, worst = dossier.snapshot, dossier.result, dossier.worst
    references = snapshot.plan.narrative.references.splitlines()
    return {
        "dossier": dossier,
        "snapshot": snapshot,
        "plan": snapshot.plan,
        "result": result,
        "parts": outline_of(dossier, annexes_of(dossier)),
        "unconfirmed": unconfirmed_note(dossier.catalogue),
        "worst": worst,
        "worst_name": worst and dossier.name_of(worst.code),
        "substances": [dossier.label_of(balance.code) for balance in dossier.balances],
        "groups": [dossier.group_label(each) for each in dossier.judged_groups],
        "excess": excess_statements(result, snapshot.catalogue) if result else [],
        "doubts": deciding_doubts(result, snapshot.names) if result and result.complies else [],
        "temporary": dossier.temporary_statements,
        "exposure_m": max((each.exposure_m or 0 for each in result.sources), default=0)
        if result
        else 0,
        "ground": ground_context(snapshot.ground),
        "rates": rates_table(dossier),
        "workings": workings_of(dossier),
        "has_wind_rose": any(snapshot.plan.climate.wind_rose),
        "references": [line for line in references if line.strip()],
    }


def _drawings(snapshot: Snapshot, ground: Underlay | None) -> dict[str, bytes]:
    assets = {
        digest: Upload.objects.filter(sha256=digest).earliest("pk").read()
        for digest in snapshot.plan.drawings.hashes
    }
    if any(frequencies := snapshot.plan.climate.wind_rose):
        assets["wind-rose.svg"] = maps.wind_rose(frequencies)
    if snapshot.site:
        assets["sources.svg"] = maps.source_scheme(snapshot.site, ground)
        assets["situation.svg"] = maps.situation_scheme(snapshot.site, ground)
    return assets


def _field_maps(
    dossier: Dossier, site: Site, result: Result, assets: dict[str, bytes], ground: Underlay | None
) -> list[dict[str, Any]]:
    """Draw each map into `assets`, and return what its caption needs."""
    fields, captions = {field.code: field for field in result.fields}, []
    for number, code in enumerate(maps.codes_worth_a_map(result)):
        name = f"field-{number}.svg"
        assets[name] = maps.field_map(site, result, code, ground)
        captions.append({"asset": name, "title": dossier.label_of(code), "field": fields[code]})
    return captions
