from django.db import models
from django.utils import timezone

from portal.accounts.models import AccountReset, Organisation, User
from portal.accounts.resets import resets_before
from portal.core.append_only import AppendOnly
from portal.core.jobs import Job
from portal.plans.models import Plan
from portal.runs.models import Run


class Document(Job):
    """A PDF that is rendered once and then only gains signatures.

    It is done when every signature that has been ordered is in its latest revision.
    """

    task_name = "portal.documents.tasks.prepare_document"

    # Selects the renderer that its app registered in `portal.documents.renderers`.
    kind = models.CharField(max_length=30)
    language = models.CharField(max_length=2)

    def latest(self) -> "Revision | None":
        return self.revisions.order_by("-number").first()


class Signature(AppendOnly):
    """An order to sign, written in the same transaction as the decision that it stands for."""

    document = models.ForeignKey(Document, models.PROTECT, "signatures")
    # The revision that carries it. Revision 0 is unsigned.
    number = models.PositiveSmallIntegerField()
    field = models.CharField(max_length=30)
    user = models.ForeignKey(User, models.PROTECT, "+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, "+")
    # As they were at the time, in the document's language.
    name = models.CharField(max_length=320)
    post = models.CharField(max_length=120)
    body = models.CharField(max_length=200)
    note = models.CharField(max_length=200, blank=True)
    signed_at = models.DateTimeField(default=timezone.now)
    # The subject of the signer's own certificate. Empty where the portal issues one.
    own_certificate = models.TextField(blank=True)
    # The file as that signer gave it. Its revision may add validation data and a time stamp.
    upload_sha256 = models.CharField(max_length=64, blank=True, db_index=True)
    # What a worker has to time-stamp, where the deployment names a service.
    unstamped = models.FileField(upload_to="documents", max_length=200, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["document", "number"], name="signatures_in_turn"),
            models.UniqueConstraint(fields=["document", "field"], name="one_signature_a_box"),
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.body}"

    @property
    def recent_reset(self) -> AccountReset | None:
        """A superuser had lately reset the signer's account, and so could have signed."""
        return resets_before(self.user, self.signed_at).last()


class Revision(AppendOnly):
    """The file with its first `number` signatures."""

    document = models.ForeignKey(Document, models.PROTECT, "revisions")
    number = models.PositiveSmallIntegerField()
    file = models.FileField(upload_to="documents", max_length=200)
    sha256 = models.CharField(max_length=64, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "number"], name="signed_once")]

    def __str__(self) -> str:
        return self.sha256

    def read(self) -> bytes:
        with self.file.open("rb") as file:
            return file.read()


class CertificateAuthority(AppendOnly):
    """The portal's own root. An old one stays, since its signatures must still verify."""

    generation = models.PositiveSmallIntegerField(unique=True)
    certificate_pem = models.TextField()
    encrypted_key_pem = models.TextField()

    def __str__(self) -> str:
        return str(self.generation)


class Preview(Job):
    """A working copy as a PDF. It is thrown away once the plan has moved on."""

    task_name = "portal.documents.tasks.prepare_preview"

    plan = models.ForeignKey(Plan, models.CASCADE, "previews")
    key = models.CharField(max_length=64)
    snapshot_json = models.TextField()
    run = models.ForeignKey(Run, models.SET_NULL, "+", null=True)
    # Set on a copy for signing: it has no watermark, and its submission will take this reference.
    reference = models.UUIDField(null=True)
    file = models.FileField(upload_to="previews", max_length=200, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "key"], name="previewed_once")]

    def read(self) -> bytes:
        with self.file.open("rb") as file:
            return file.read()
