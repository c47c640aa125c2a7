"""One record of every kind, so that each route can be asked about something real."""

import re
from datetime import timedelta
from types import SimpleNamespace

from django.contrib.auth.hashers import make_password

from approvals.analysis import cumulative, filed
from approvals.demo import small_plants
from approvals.demo.building import add_plan
from approvals.demo.cast import add_person, seat
from approvals.demo.measurers import issue
from approvals.demo.stack_tests import boiler_protocol
from approvals.monitoring import actions as stack_tests
from approvals.monitoring.commissions import commission_control
from approvals.monitoring.content import StackTestContent
from approvals.paper.claims import claim_facility
from approvals.solvents.actions import file_report, set_schedule
from approvals.solvents.content import SolventRecords, Terms
from approvals.workflow.reviewing import comment
from calculations.records import parse
from portal.accounts.actions import invite, register_organisation
from portal.accounts.consent import Consent
from portal.accounts.models import Role
from portal.accounts.tokens import issue_token
from portal.catalogue.models import Substance
from portal.core.clock import today
from portal.plans.actions import commission, version_of
from portal.runs.actions import search_cuts
from portal.runs.models import CutSearch, Run, RunTile
from tests.acting import PASSWORD, approve, decide, fresh, skip_rendering, submit, work_off
from tests.approvals.reports.acting import draft_for, file_year
from tests.paper import record_paper, scan_of

# In every text that only the parties and their authorities may read.
PRIVATE = "Unpublished"


def build_world(cast, said=str):
    """`said` turns each plain text into what the person typed."""
    firm, laboratory = cast.operator.seats[0].organisation, cast.lab.seats[0].organisation
    people = vars(cast) | {
        name: add_person(name, f"{name.title()} Fictional", make_password(PASSWORD))
        for name in ("stranger", "clerk", "reviewer")
    }
    seat(people["clerk"], firm, said("Clerk"), Role.PREPARE)
    seat(people["reviewer"], cast.ajara.seats[0].organisation, said("Inspector"), Role.REVIEW)

    approved = submit(_plan(cast, said("Public boiler house"), said))
    skip_rendering()
    approve(cast, approved)
    plan = _plan(cast, said(f"{PRIVATE} boiler house"), said)
    returned = decide(cast.ajara, submit(plan), "return", said(f"{PRIVATE} reasons"))
    submission = submit(plan)
    run = plan.runs.get()

    credential = issue(cast.ministry, cast.lab, laboratory)
    hired = commission(cast.operator, plan.facility, laboratory)
    protocol = boiler_protocol(today(), 150, 560) | {"place": said(f"{PRIVATE} ports")}
    draft, signed = (
        stack_tests.start(cast.lab, hired, parse(StackTestContent, protocol)) for _ in range(2)
    )
    stack_tests.enter_signature(cast.lab, signed, version_of(signed.content))

    issue_token(cast.operator, said(f"{PRIVATE} token"))
    filed.recalculate(cast.ajara, submission)
    world = SimpleNamespace(
        people=people,
        firm=firm,
        laboratory=laboratory,
        plan=plan,
        run=run,
        approved=approved,
        returned=returned,
        submission=submission,
        comment=comment(cast.ajara, submission, "climate", said(f"{PRIVATE} remark")),
        search=search_cuts(cast.operator, run),
        credential=credential,
        application=credential.applications.get(),
        hired=hired,
        control=commission_control(cast.ajara, plan.facility, laboratory),
        draft=draft,
        signed=signed,
        token=cast.operator.tokens.get(),
        invitation=invite(cast.operator, firm, people["stranger"].email, post=said("Driver")),
        waiting=register_organisation(
            add_person("founder", "Founder Fictional", "!"),
            said("Director"),
            kind="operator",
            name=said(f"{PRIVATE} LLC"),
        ),
        map=cumulative.draw_map(
            cast.ajara, Substance.objects.get(code="0301"), 1, under_review=fresh(submission)
        ),
    )
    world.paper = record_paper(cast.ajara, facility=said("Paper mill"), scan=scan_of())
    world.claim = claim_facility(
        cast.operator, world.paper.facility, firm, said(f"{PRIVATE} deed"), Consent(PASSWORD)
    )
    terms = Terms(starts_on=today() - timedelta(days=100), basis="solids", limit=1)
    set_schedule(cast.ajara, plan.facility, terms)
    records = SolventRecords(first_day=terms.starts_on)
    world.solvents = file_report(cast.operator, plan.facility, records, Consent(PASSWORD))
    typed = {"source": said("e-1"), "code": "0301", "t_year": 1, "basis": said(f"{PRIVATE} log")}
    world.report = file_year(plan.facility, today().year - 1, amounts=[typed])
    world.draft_report = draft_for(plan.facility, today().year, amounts=[typed])
    work_off(RunTile, Run, CutSearch)
    return world


def _plan(cast, name, said):
    data = small_plants.boiler_house((41.79, 41.81), 1)
    data["enterprise"]["head_name"] = said(f"{PRIVATE} head")
    data["narrative"]["process"] = said(f"{PRIVATE} process")
    for row in (*data["layout"]["sources"], *data["layout"]["receptors"]):
        row["name"] = said(row["name"])
    for row in data["releases"]["sources"]:
        row.update(name=said(row["name"]), workshop=said(row["workshop"]))
    plan = add_plan(cast.operator, name, "Kobuleti", data)
    commission(cast.operator, plan.facility, cast.consultant.seats[0].organisation)
    return plan


def parameters_for(world, route):
    """A value for each `<name>` in a route, or `{name}` in a path of the schema."""
    plan, letter = world.plan, world.returned.events.last()
    # The first pattern that the route holds says what its `pk` is.
    subjects = {
        "paper-permits/": world.paper,
        "solvent-reports/": world.solvents,
        "reports/<pk>/edit": world.draft_report,
        "reports/[<{]": world.report,
        "claims/": world.claim,
        "waiting-organisations/|/confirm/": world.waiting,
        "organisations/": world.firm,
        "invitations/": world.invitation,
        "tokens/": world.token,
        "odour-standards/": plan.facility.municipality,
        "facilities/": plan.facility,
        "plans/": plan,
        "runs/": world.run,
        "cuts/": world.search,
        "/letters/": world.returned,
        "submissions/": world.submission,
        "register/": world.approved,
        "cumulative": world.map,
        "applications/": world.application,
        "stack-tests/.*(withdraw|use|protocol|pdf)": world.signed,
        "stack-tests/": world.draft,
    }
    subject = next((each for pattern, each in subjects.items() if re.search(pattern, route)), plan)
    is_control = re.search("/(controls|monitoring)/", route)
    values = {
        "pk": subject.pk,
        "id": subject.pk,
        "member_pk": world.people["clerk"].seats[0].pk,
        "invitation_pk": world.invitation.pk,
        "commission_pk": (world.control if is_control else world.hired).pk,
        "comment_pk": world.comment.pk,
        "other_pk": world.run.pk,
        "search_pk": world.search.pk,
        "laboratory_pk": world.laboratory.pk,
        "paper_pk": world.application.papers.get().pk,
        "sha256": plan.facility.uploads.earliest("pk").sha256,
        "number": world.credential.number if "credentials/" in route else 1,
        "sequence": letter.sequence,
        "reference": str(world.approved.reference),
        "name": "fuel-sulphur",
        "section": "layout",
        "step": "fee",
        "row": 0,
        "app_label": "catalogue",
        **dict.fromkeys(("object_id", "content_type_id", "key", "uidb36", "url"), 1),
    }
    return {name: values[name] for name in re.findall(r"[<{](\w+)[>}]", route)}


def address_of(world, route):
    values = parameters_for(world, route)
    return "/" + re.sub(r"<(\w+)>", lambda match: str(values[match[1]]), route)
