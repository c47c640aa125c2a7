"""What each action on an application or a credential does, beyond moving it to its next state."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.core.clock import today
from portal.core.refusals import WrongState
from portal.credentials import rules
from portal.credentials.certificates import CERTIFICATE, KEEPER_BOX, render_certificate
from portal.credentials.models import Application, Credential, Purpose
from portal.credentials.papers import checked_papers, keep_papers
from portal.filings.table import Paper, Step

CERTIFICATE_PAPER = Paper(
    "certificate",
    _("Signed certificate"),
    CERTIFICATE,
    render_certificate,
    "{0.credential.number}.pdf",
)


def apply(step: Step[Application]) -> None:
    application, documents = step.filing, step.given["documents"]
    application.applicant, application.applied_on = step.seat.user, today()
    rules.check_particulars(application, application.applied_on)
    needs_papers = application.purpose != Purpose.REISSUE or documents
    papers = checked_papers(documents) if needs_papers else []
    if application.laboratory and not application.laboratory.confirmed_at:
        raise WrongState(gettext("An authority must first confirm the laboratory."))
    own = Application.objects.filter(laboratory=application.laboratory, person=application.person)
    if own.filter(state=Application.State.PENDING).exists():
        raise WrongState(gettext("An earlier application still awaits a decision."))
    rules.check_standing(application, application.applied_on)
    step.commit()
    keep_papers(application, papers)


def grant(step: Step[Application]) -> None:
    application = step.filing
    rules.check_standing(application, today())
    application.valid_from, application.valid_until = rules.term_for(application, today())
    credential = application.credential or Credential(
        laboratory=application.laboratory, person=application.person, born_on=application.born_on
    )
    credential.name, credential.valid_until = application.name, application.valid_until
    step.cause(credential, "certify")
    application.credential = credential
    step.issue(CERTIFICATE_PAPER, KEEPER_BOX)
    step.commit()


def cancel(step: Step[Credential]) -> None:
    """It holds from today, so earlier measurements still count."""
    credential = step.filing
    credential.penalty_ends_on = step.given.get("penalty_ends_on")
    step.commit()
    for pending in credential.applications.filter(state=Application.State.PENDING):
        step.cause(pending, "fall", reason=step.reason)
