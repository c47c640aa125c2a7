"""Every change to a facility or its working copy."""

from collections.abc import Callable, Collection, Mapping, Sequence

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from calculations import units
from calculations.messages import message, refusal
from calculations.records import Record, parse
from portal.accounts.access import operators_to_file_for, require
from portal.accounts.actions import commissionable
from portal.accounts.models import Organisation, User
from portal.accounts.people import members_of
from portal.catalogue.models import Municipality
from portal.core.digests import digest_of
from portal.core.refusals import WrongState
from portal.notices.actions import notify
from portal.plans import access, hooks
from portal.plans.content import PlanContent
from portal.plans.coordinates import Frame
from portal.plans.models import Commission, Facility, Plan, Upload
from portal.plans.renaming import with_renames_carried
from portal.plans.unfinished import Unfinished
from portal.plans.working_time import (
    waiting_for_working_time,
    with_working_time_carried,
    working_time,
)


class EditConflict(WrongState):
    """Someone saved the same part after this person opened it."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(
            gettext(
                "This was changed after you opened it. The plan was last saved by {name}."
            ).format(name=plan.updated_by)
        )
        self.plan = plan


def version_of(part: Record) -> str:
    """Names the state of a section, or of a whole plan, that an edit started from."""
    return digest_of(part.model_dump(mode="json"))[:32]


@transaction.atomic
def add_facility(user: User, operator: Organisation, name: str, municipality: Municipality) -> Plan:
    require(
        operators_to_file_for(user).filter(pk=operator.pk).exists(),
        gettext("Only an operator's own people can add its facilities."),
    )
    facility = Facility.objects.create(name=name, operator=operator, municipality=municipality)
    data = PlanContent().model_dump(mode="json")
    return Plan.objects.create(facility=facility, data=data, updated_by=user)


def require_preparer(user: User, plan: Plan) -> None:
    require(
        access.may_prepare(user, plan.facility), gettext("Your role does not let you edit plans.")
    )


def rename_facility(user: User, plan: Plan, name: str) -> None:
    require_preparer(user, plan)
    Facility.objects.filter(pk=plan.facility_id).update(name=name)


@transaction.atomic
def correct_municipality(user: User, plan: Plan, municipality: Municipality) -> None:
    """Once an authority has had a plan of the facility, only the ministry can move it."""
    require_preparer(user, plan)
    facility = Facility.objects.select_for_update().get(pk=plan.facility_id)
    if hooks.has_been_filed(facility):
        raise WrongState(gettext("This facility has filed a plan. Ask the ministry to move it."))
    Facility.objects.filter(pk=facility.pk).update(municipality=municipality)


def save_sections(
    user: User, plan: Plan, sections: Mapping[str, Record], versions: Mapping[str, str]
) -> Plan:
    """Replace sections, unless one of them has changed since its version was read."""

    def replace(current: Plan) -> PlanContent:
        for name, section in sections.items():
            stored = getattr(current.content, name)
            if stored != section and version_of(stored) != versions[name]:
                raise EditConflict(current)
        return current.content.model_copy(update=sections)

    return _change(user, plan, replace)


def page_version(plan: Plan, sections: Sequence[str], tables: Collection[str]) -> str:
    """Names the state of all that a page edits: some sections, and some tables' unfinished rows."""
    waiting = {name: rows for name, rows in plan.unfinished.items() if name in tables}
    versions = [version_of(getattr(plan.content, name)) for name in sections]
    return ".".join(versions + [digest_of(waiting)[:32]] * bool(waiting))


def save_page(
    user: User, plan: Plan, sections: Mapping[str, Record], unfinished: Unfinished, version: str
) -> list[tuple[str, str]]:
    """A page's edit, which the other sections follow. Returns what they followed, old and new."""
    followed: list[tuple[str, str]] = []

    def replace(current: Plan) -> PlanContent:
        edited = current.content.model_copy(update=sections)
        waiting = {name: rows for name, rows in (current.unfinished | unfinished).items() if rows}
        is_new = (edited, waiting) != (current.content, current.unfinished)
        if is_new and page_version(current, list(sections), unfinished) != version:
            raise EditConflict(current)
        if working_time(edited.enterprise) != working_time(current.content.enterprise):
            waiting = waiting_for_working_time(current.content, waiting)
        Plan.objects.filter(pk=plan.pk).update(unfinished=waiting)
        edited, followed[:] = with_renames_carried(
            current.content, edited, sections, (current.unfinished, waiting)
        )
        timed = with_working_time_carried(current.content, edited)
        if timed.releases != edited.releases:
            followed.append((_hours_of(current.content), _hours_of(timed)))
        return timed

    _change(user, plan, replace)
    return followed


def _hours_of(content: PlanContent) -> str:
    return f"{working_time(content.enterprise)['hours_year']:g} {gettext(units.H_YEAR)}"


def replace_content(user: User, plan: Plan, content: PlanContent, version: str) -> Plan:
    """Replace the whole plan, unless any of it has changed since its version was read."""

    def replace(current: Plan) -> PlanContent:
        if version_of(current.content) != version:
            raise EditConflict(current)
        return content

    return _change(user, plan, replace)


@transaction.atomic
def start_over(
    user: User, plan: Plan, content: PlanContent, version: str, unfinished: Unfinished
) -> Plan:
    """Like `replace_content`, for a person who has agreed to replace the unfinished rows too."""
    replace_content(user, plan, content, version)
    Plan.objects.filter(pk=plan.pk).update(unfinished=unfinished)
    return Plan.objects.get(pk=plan.pk)


@transaction.atomic
def copy_plan(user: User, source: Plan, target: Plan, version: str) -> Plan:
    require(access.plans_of(user).filter(pk=source.pk).exists(), gettext("This plan is not yours."))
    for upload in source.facility.uploads.filter(sha256__in=source.content.drawings.hashes):
        Upload.objects.get_or_create(
            facility=target.facility,
            sha256=upload.sha256,
            defaults={"media_type": upload.media_type, "file": upload.file.name},
        )
    return start_over(user, target, source.content, version, source.unfinished)


@transaction.atomic
def _change(user: User, plan: Plan, make_content: Callable[[Plan], PlanContent]) -> Plan:
    # The facility's row is the one lock for its plan, its submissions and its holder.
    facility = Facility.objects.select_for_update().get(pk=plan.facility_id)
    current = Plan.objects.get(pk=plan.pk)
    require_preparer(user, current)
    content = parse(PlanContent, make_content(current).model_dump(mode="json"))
    hooks.require_credentials(content.odour, current.content.odour, "odour.")
    pictures = content.drawings.hashes
    if facility.uploads.filter(sha256__in=pictures).count() != len(pictures):
        raise refusal("drawings", gettext_noop("Upload the picture before you name it."))
    Plan.objects.filter(pk=plan.pk).update(
        data=content.model_dump(mode="json"), updated_at=timezone.now(), updated_by=user
    )
    frame = Frame.of(content)
    facility.longitude, facility.latitude = frame.to_world(0, 0) if frame else (None, None)
    facility.operating = content.enterprise.status != "construction"
    facility.save(update_fields=["longitude", "latitude", "operating"])
    return Plan.objects.get(pk=plan.pk)


def require_commissioner(user: User, facility: Facility) -> None:
    require(
        access.may_commission(user, facility),
        gettext("Only the operator's signatory or administrator can do this."),
    )


@transaction.atomic
def commission(user: User, facility: Facility, organisation: Organisation) -> Commission:
    require_commissioner(user, facility)
    if not commissionable().filter(pk=organisation.pk).exists():
        raise refusal("organisation", gettext_noop("Choose a confirmed consultancy or laboratory."))
    return give_commission(facility, organisation, facility.operator)


def give_commission(facility: Facility, organisation: Organisation, by: Organisation) -> Commission:
    """For an action that has checked who may act for the giver."""
    given, _is_new = Commission.objects.get_or_create(
        facility=facility, organisation=organisation, given_by=by, ended_at=None
    )
    headline = gettext_noop("{facility}: your organisation has been commissioned")
    notify(
        members_of(organisation.pk),
        f"commission:{given.pk}",
        message(headline, facility=facility.name),
        reverse("stack-tests") if organisation.kind == Organisation.Kind.LABORATORY else "/",
    )
    return given


@transaction.atomic
def end_commission(user: User, given: Commission) -> None:
    require_commissioner(user, given.facility)
    close_commission(given, given.facility.operator_id)


def close_commission(given: Commission, by_id: int) -> None:
    require(
        given.given_by_id == by_id,
        gettext("Only the body that gave a commission can end it."),
    )
    Commission.objects.current().filter(pk=given.pk).update(ended_at=timezone.now())
    headline = gettext_noop("{facility}: your organisation's commission has ended")
    notify(
        members_of(given.organisation_id),
        f"commission-ended:{given.pk}",
        message(headline, facility=given.facility.name),
        "/",
    )
