"""A whole plan as one JSON file, pictures included, that imports again."""

import base64
import binascii
import json

from django.db import transaction
from django.utils.translation import gettext_noop

from calculations.messages import refusal
from calculations.records import load_json, parse
from portal.accounts.models import User
from portal.plans.actions import require_preparer, start_over
from portal.plans.content import PlanContent
from portal.plans.models import Plan
from portal.plans.pictures import store_picture

MAX_PLAN_BYTES = 32 * 2**20
_DRAWINGS = ("site_plan", "situational_map")


def export_plan(plan: Plan) -> str:
    uploads = plan.facility.uploads.filter(sha256__in=plan.content.drawings.hashes)
    pictures = {each.sha256: base64.b64encode(each.read()).decode() for each in uploads}
    data = plan.content.model_dump(mode="json") | {"pictures": dict(sorted(pictures.items()))}
    return json.dumps(data, ensure_ascii=False, indent=1)


@transaction.atomic
def import_plan(user: User, plan: Plan, file: bytes, version: str) -> Plan:
    require_preparer(user, plan)
    if len(file) > MAX_PLAN_BYTES:
        raise refusal(
            "", gettext_noop("The file is larger than {size} MB."), size=MAX_PLAN_BYTES >> 20
        )
    data = load_json(file)
    if not isinstance(data, dict) or data.get("format") != "tlve-plan/1":
        raise refusal("format", gettext_noop("This is not a plan that the portal exported."))
    pictures = data.pop("pictures", {})
    content = parse(PlanContent, data)
    for name in _DRAWINGS:
        drawing = getattr(content.drawings, name)
        if drawing and isinstance(pictures, dict) and drawing.sha256 in pictures:
            place = f"drawings.{name}"
            store_picture(
                plan.facility, drawing.name, _decoded(pictures[drawing.sha256], place), place
            )
    return start_over(user, plan, content, version, {})


def _decoded(text: object, place: str) -> bytes:
    try:
        return base64.b64decode(str(text), validate=True)
    except (binascii.Error, ValueError):
        raise refusal(place, gettext_noop("This is not a whole PNG or JPEG picture.")) from None
