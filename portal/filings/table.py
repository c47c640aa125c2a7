"""What a kind of filing declares: the rows of its table, and its papers."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Generic, TypeVar

from django.db import models
from django.utils.translation import get_language, gettext_lazy
from django_stubs_ext import StrOrPromise

from portal.accounts.models import Membership, User
from portal.documents.actions import order_document, order_signature
from portal.documents.models import Document
from portal.documents.renderers import Renderer
from portal.filings.asks import PASSWORD, Asks
from portal.filings.models import BaseEvent

F = TypeVar("F", bound=models.Model)

_NOT_ALLOWED = gettext_lazy("Your role does not allow this action.")

# Gives the seat from which the person may act on the filing, if they have one.
Party = Callable[[User, F], Membership | None]
# Gives what stands in the action's way, in words, or nothing.
Guard = Callable[[F], str | None]


@dataclass(frozen=True)
class Paper:
    """A PDF that a worker renders once, and that then gains signatures."""

    field: str  # the filing's key to its Document, which also names the paper's address
    title: StrOrPromise
    kind: str  # stored with the Document, to find `render` again
    render: Renderer
    file_name: str  # a template for `str.format`, given the filing


@dataclass(frozen=True)
class Transition(Generic[F]):
    source: str | None  # None for a filing that is not stored yet
    target: str
    by: tuple[Party[F], ...]
    when: Callable[[F], bool] | None = None  # chooses between transitions with one source

    def starts_from(self, state: str | None, filing: F) -> bool:
        return self.source == state and (self.when is None or self.when(filing))

    def seat_of(self, user: User, filing: F) -> Membership | None:
        return next(filter(None, (party(user, filing) for party in self.by)), None)


@dataclass(frozen=True)
class Step(Generic[F]):
    """An allowed action on a locked filing, as its effect is given it."""

    filing: F
    action: str
    transition: Transition[F]
    seat: Membership
    given: dict[str, Any]
    # Shared with the steps that this one causes.
    events: list[BaseEvent] = field(default_factory=list)
    signatures: list[tuple[int, str, int]] = field(default_factory=list, init=False)

    @property
    def reason(self) -> str:
        return self.given.get("reason", "")

    def issue(self, paper: Paper, box: str) -> None:
        """Order a paper in the person's language, with their signature in a box of it."""
        document = order_document(paper.kind, get_language() or "en")
        setattr(self.filing, paper.field, document)
        self.sign(document, box)

    def sign(self, document: Document, box: str, note: str = "", signed_pdf: bytes = b"") -> None:
        order_signature(document, box, self.seat, note, signed_pdf)
        self.signatures.append((document.pk, box, self.seat.user_id))

    def commit(self, **details: Any) -> None:
        """Save the filing together with the event that explains it."""
        self.events.append(kind_of(self.filing).commit(self, details))

    def cause(self, filing: models.Model, action: str, **given: Any) -> None:
        """Take a row on another filing as a consequence, from the same seat."""
        kind_of(filing).follow(self, filing, action, given)


def kind_of(filing: Any) -> Any:
    return type(filing).events.field.model.kind


@dataclass(frozen=True)
class Action(Generic[F]):
    """A row. Permissions, the page, the API's route, the history and notices all come from it."""

    name: str
    transitions: tuple[Transition[F], ...]
    _: KW_ONLY
    done: StrOrPromise  # as the history tells it
    effect: Callable[[Step[F]], None] = Step.commit  # ends by committing
    article: str = ""
    guards: tuple[Guard[F], ...] = ()
    asks: Asks = PASSWORD
    # Without a button a row has no routes: it files something new, or follows from another row.
    button: StrOrPromise = ""
    statement: StrOrPromise = ""  # what the person confirms
    is_expected: bool = False  # its button stands out
    has_page: bool = True  # False where the filing's own page holds the form
    # A document that the person must have been able to read.
    countersigns: Callable[[F], Document] | None = None
    # The notice's untranslated template, or a function that chooses it. Empty tells nobody.
    headline: str | Callable[[Any], str] = ""
    refusal: StrOrPromise = _NOT_ALLOWED
