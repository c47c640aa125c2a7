from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from portal.core.append_only import AppendOnly
from portal.core.translating import in_language


class User(AbstractUser):
    language = models.CharField(
        _("Language"), max_length=2, choices=settings.LANGUAGES, default="en"
    )

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @cached_property
    def seats(self) -> list["Membership"]:
        """The memberships, read once for a request's many permission checks."""
        return list(self.memberships.select_related("organisation").order_by("pk"))


class Territory(models.TextChoices):
    NATIONAL = "national", _("Georgia")
    AJARA = "ajara", _("Ajara")
    ABKHAZIA = "abkhazia", _("Abkhazia")


class Organisation(models.Model):
    class Kind(models.TextChoices):
        OPERATOR = "operator", _("Operator")
        CONSULTANCY = "consultancy", _("Consultancy")
        LABORATORY = "laboratory", _("Laboratory")
        AUTHORITY = "authority", _("Authority")

    kind = models.CharField(_("Kind"), max_length=11, choices=Kind)
    name = models.CharField(_("Name"), max_length=200)
    name_ka = models.CharField(_("Name in Georgian"), max_length=200, blank=True)
    code = models.CharField(
        _("Identification code"),
        max_length=20,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{9}([0-9]{2})?\Z", _("A code has 9 or 11 digits."))],
    )
    address = models.CharField(_("Registered address"), max_length=300, blank=True)
    head = models.CharField(_("Head of the organisation"), max_length=120, blank=True)
    territory = models.CharField(
        _("Territory"),
        max_length=8,
        choices=Territory,
        blank=True,
        help_text=_("For authorities only."),
    )
    confirmed_at = models.DateTimeField(_("Confirmed"), null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("Organisation")
        verbose_name_plural = _("Organisations")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["territory"], condition=~Q(territory=""), name="one_authority_a_territory"
            ),
            # Only a confirmed organisation holds its code, so that nobody can squat on one.
            models.UniqueConstraint(
                fields=["kind", "code"],
                condition=Q(confirmed_at__isnull=False) & ~Q(code=""),
                name="one_confirmed_organisation_a_code",
            ),
            models.CheckConstraint(
                condition=Q(kind="authority") ^ Q(territory=""),
                name="only_authorities_have_territory",
                violation_error_message=_("An authority needs a territory, and others have none."),
            ),
        ]

    def __str__(self) -> str:
        return in_language(self.name, self.name_ka)

    def get_absolute_url(self) -> str:
        return reverse("organisation", args=[self.pk])


class Role(models.TextChoices):
    """Each value is the name of a Membership's flag."""

    PREPARE = "prepares", _("Prepares")
    REVIEW = "reviews", _("Reviews")
    SIGN = "signs", _("Signs")
    ADMINISTER = "administers", _("Administers")


class Seat(models.Model):
    """A post with its roles, either held or offered."""

    post = models.CharField(_("Post"), max_length=120)
    prepares = models.BooleanField(Role.PREPARE.label, default=False)
    reviews = models.BooleanField(Role.REVIEW.label, default=False)
    signs = models.BooleanField(Role.SIGN.label, default=False)
    administers = models.BooleanField(Role.ADMINISTER.label, default=False)

    class Meta:
        abstract = True

    @property
    def roles(self) -> list[Role]:
        return [role for role in Role if getattr(self, role)]


class Membership(Seat):
    user = models.ForeignKey(User, models.CASCADE, "memberships", verbose_name=_("User"))
    organisation = models.ForeignKey(
        Organisation, models.CASCADE, "memberships", verbose_name=_("Organisation")
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("Member")
        verbose_name_plural = _("Members")
        constraints = [
            models.UniqueConstraint(fields=["user", "organisation"], name="one_seat_a_person")
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.organisation}"


class Invitation(Seat):
    """A seat offered to whoever has confirmed this address."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, "invitations")
    email = models.EmailField(_("E-mail"))
    expires_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "email"], name="one_invitation_each")
        ]

    def __str__(self) -> str:
        return self.email


class Token(models.Model):
    """An API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, "tokens")
    name = models.CharField(_("Name"), max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class AccountReset(AppendOnly):
    """A superuser's change to somebody else's means of signing in."""

    class Kind(models.TextChoices):
        PASSWORD = "password"
        FACTOR = "factor"
        ADDRESS = "address"

    user = models.ForeignKey(User, models.PROTECT, "resets")
    by = models.ForeignKey(User, models.PROTECT, "+")
    kind = models.CharField(max_length=8, choices=Kind)
    # The person's address before the change.
    address = models.EmailField(blank=True)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.user}: {self.kind}"
