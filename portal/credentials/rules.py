"""What an application must satisfy, when it is made and again when it is granted."""

from datetime import date

from django.db.models import Max
from django.utils.translation import gettext, gettext_noop

from calculations.messages import refusal
from portal.core import clock
from portal.core.refusals import WrongState
from portal.credentials import periods
from portal.credentials.models import Application, Credential, Kind, Purpose, Status, Step

_REQUIRED = gettext_noop("This is required.")
IN_THE_FUTURE = gettext_noop("This day has not come yet.")

# Art. 12-16 and 27. A laboratory has no nose to test, so its renewal repeats the examination.
_STEPS: dict[tuple[str, str], tuple[Step, ...]] = {
    (Kind.JUDGE, Purpose.ISSUE): (Step.EXAMINATION, Step.SMELL_TEST),
    (Kind.JUDGE, Purpose.RENEW): (Step.SMELL_TEST,),
    (Kind.LABORATORY, Purpose.ISSUE): (Step.EXAMINATION,),
    (Kind.LABORATORY, Purpose.RENEW): (Step.EXAMINATION,),
}


def steps_of(application: Application) -> tuple[Step, ...]:
    return (*_STEPS.get((application.kind, application.purpose), ()), Step.FEE)


def steps_lacking(application: Application) -> list[Step]:
    passed = {entry.step: entry.passed for entry in application.entries.all()}
    return [step for step in steps_of(application) if not passed.get(step)]


def check_particulars(application: Application, day: date) -> None:
    """Refuse what the applicant typed, where that is at fault."""
    credential = application.credential
    if credential is None:
        _check_age(application, day)
    elif application.purpose == Purpose.RENEW:
        if day > credential.valid_until and not credential.cancelled_on:
            _check_excuse(application, day)
    elif not application.statement:
        raise refusal("statement", _REQUIRED)
    elif application.purpose == Purpose.AMEND and application.name == credential.name:
        raise refusal("name", gettext_noop("The credential already bears this name."))


def _check_age(application: Application, day: date) -> None:
    if application.kind != Kind.JUDGE:
        return
    if application.born_on is None:
        raise refusal("born_on", _REQUIRED)
    if day < clock.anniversary(application.born_on, periods.ADULT_AT):
        raise refusal("born_on", gettext_noop("An odour judge must be at least 18."))


def _check_excuse(application: Application, day: date) -> None:
    ended_on = application.excuse_ended_on
    if not application.statement or ended_on is None:
        raise refusal(
            "excuse_ended_on" if application.statement else "statement",
            gettext_noop("The term has ended. Say what hindered the renewal, and until when."),
        )
    if ended_on > day:
        raise refusal("excuse_ended_on", IN_THE_FUTURE)
    if day > ended_on + periods.EXCUSE_HOLDS:
        raise refusal(
            "excuse_ended_on",
            gettext_noop("Over a month has passed since then. Apply for a new credential."),
        )


def check_standing(application: Application, day: date) -> None:
    """Refuse an application that the register's present state rules out."""
    credential = application.credential
    held = Credential.objects.filter(application.same_holder)
    if credential is None:
        if valid := held.filter(cancelled_on=None, valid_until__gte=day).first():
            text = gettext("This holder already has {number}.")
            raise WrongState(text.format(number=valid.number))
        if (free_on := bar_ends(application)) > day:
            text = gettext("After a cancellation or a penalty, nothing can be issued before {day}.")
            raise WrongState(text.format(day=free_on))
    elif credential.cancelled_on or held.filter(pk__gt=credential.pk).exists():
        raise WrongState(gettext("This credential has been cancelled or replaced."))
    elif application.purpose != Purpose.RENEW:
        if credential.status_on(day) is not Status.VALID:
            raise WrongState(gettext("Only a valid credential can be reissued or amended."))
    elif day < credential.renewal_opens:
        raise WrongState(gettext("Renewal opens on {day}.").format(day=credential.renewal_opens))


def bar_ends(application: Application) -> date:
    """The first day on which this holder may be issued a credential (Art. 12.3)."""
    held = Credential.objects.filter(application.same_holder)
    latest = held.aggregate(cancelled=Max("cancelled_on"), penalty=Max("penalty_ends_on"))
    bars = (
        (latest["cancelled"], periods.BAR_YEARS_AFTER_CANCELLATION),
        (latest["penalty"], periods.BAR_YEARS_AFTER_PENALTY),
        (application.penalty_ends_on, periods.BAR_YEARS_AFTER_PENALTY),
    )
    return max((clock.anniversary(day, years) for day, years in bars if day), default=date.min)


def earliest_test_day(application: Application) -> date:
    """A renewal needs a new test (Art. 14), and a judge sits a test as an adult (Art. 18.5)."""
    if application.credential:
        return application.credential.renewal_opens
    if application.born_on:
        return clock.anniversary(application.born_on, periods.ADULT_AT)
    return date.min


def term_for(application: Application, day: date) -> tuple[date, date]:
    """A term is never backdated: days that had lapsed stay uncovered."""
    credential = application.credential
    if credential and application.purpose != Purpose.RENEW:
        return credential.terms[-1]
    first = max(day, credential.valid_until + clock.DAY) if credential else day
    return first, clock.anniversary(first, periods.TERM_YEARS) - clock.DAY
